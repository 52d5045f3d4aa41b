import difflib, json, sys

def same(a: dict[str, str], b: dict[str, str]) -> float | None:  # call your model here
    return float(difflib.SequenceMatcher(None, a["title"], b["title"]).ratio() > 0.7)

for line in sys.stdin:
    question = json.loads(line)
    answer = same(question["source_record"], question["target_record"])
    print(json.dumps({"source": question["source"], "target": question["target"], "answer": answer}), flush=True)
