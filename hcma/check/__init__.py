"""The checker: it tests an answer against the user's graph, and trusts nothing that found the answer.

A "yes" is a cycle, which `cycles.py` checks. `many.py` does the same for many cycles at once, and
`partial.py` for cycles and paths that need not visit every vertex.

A "no" is a certificate. To see why a certificate that passes is a proof, read these in order:

- `certificate.py` matches the certificate with the user's graph and question.
- `question.py` restates the question as one about a cycle in an undirected graph.
- `problem.py` holds that graph, and `argument.py` follows the proof from step to step.
- `steps/` has a module for each kind of step, which opens with the theorem that makes the step sound.
- `clauses.py` checks the clausal proofs of the SAT step.

Those modules use only integers and the standard library. Nothing in this folder imports an engine, a
reduction or an obstacle, so a mistake in a search cannot repeat itself here.

`verify.py` is the public function, `files.py` reads and writes a certificate's file, and `export.py` writes
clausal proofs for other checkers.
"""
