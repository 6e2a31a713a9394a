"""Measures pysublime on one folder. Reads {folder, queries, edit} on stdin and writes one JSON line a stage."""

import asyncio
import contextlib
import json
import sys
import time
from pathlib import Path

job = json.load(sys.stdin)
out = sys.stdout


def report(**values):
    print(json.dumps(values), file=out, flush=True)


with contextlib.redirect_stdout(sys.stderr):
    from pysublime import Embeddings

    index = Embeddings(job["folder"], model="sentence-transformers/all-MiniLM-L6-v2")
    index.search(job["queries"][0], top_n=10)
    report(coldCpu=time.process_time())

    found = [index.search(query, top_n=10) for query in job["queries"]]
    report(results=[[{"path": s.file_path, "text": "\n".join(s.lines)} for s in one] for one in found])

    if job.get("edit"):
        path = Path(job["folder"], job["edit"])
        path.write_bytes(b"// edited\n" + path.read_bytes())
        start, used = time.perf_counter(), time.process_time()
        asyncio.run(index.suite.indexer.update_file(path))
        report(rebuild=time.perf_counter() - start, rebuildCpu=time.process_time() - used)
