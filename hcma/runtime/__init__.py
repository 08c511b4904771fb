"""What every search needs from the machine: time, compiled code, processes, memory and files.

Nothing here knows what a graph is. Begin with `deadline`, which every engine polls, and then read `kernels`,
which says how the hot loops are compiled.

- Time: `clock`, `deadline`, and `stopping`, which lets a deadline interrupt compiled code.
- Compiled code: `kernels` marks it, `jit` and `dispatcher` hand it to numba, and `fingerprint` and `cache`
  keep it on disk. `uncompiled` decides for how long a first run does without it, and `compiling` tells the
  user about the wait.
- Resources: `children`, `memory`, `shortage`, `limits` and `output`.
- What users meet: `errors`, `events`, `messages`, `version`, and `plugins`, which loads their operators.
- Small tools for work on arrays: `arrays` and `union_find`.
"""
