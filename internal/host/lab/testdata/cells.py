"""Runs cells in a GoNB kernel, with the stop button and a prompt. Prints a line of JSON for each: its output and its notes."""
import json
import sys

from jupyter_client.manager import start_new_kernel

manager, client = start_new_kernel(kernel_name="gonb")


def run(code: str, typed: tuple[str, ...] = ()) -> None:
    replies = list(typed)
    printed: list[str] = []
    notes: list[str] = []

    def on_output(message: dict) -> None:
        content = message["content"]
        if message["msg_type"] == "stream" and "press stop" in content["text"]:
            manager.interrupt_kernel()
        elif message["msg_type"] == "stream" and content["name"] == "stdout":
            printed.append(content["text"])
        elif message["msg_type"] in ("stream", "error"):
            notes.append(content.get("text") or content["evalue"])
        elif "<table>" in content.get("data", {}).get("text/html", ""):
            printed.append("pair ")

    def on_input(_: dict) -> None:
        client.input(replies.pop(0) if replies else "stop")

    client.execute_interactive(code, output_hook=on_output, stdin_hook=on_input, allow_stdin=True, timeout=600)
    print(json.dumps({"Printed": " ".join("".join(printed).split()), "Notes": "".join(notes)}), flush=True)


try:
    for cell in json.load(sys.stdin):
        run(cell["Code"], tuple(cell["Typed"] or ()))
finally:
    manager.shutdown_kernel(now=True)
