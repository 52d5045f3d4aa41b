package ccnb

func notebookProgress() func(Progress) { return func(Progress) {} }
