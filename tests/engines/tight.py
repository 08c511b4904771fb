"""The engines of `shrink`, each with its survey."""

from hcma.engines import shrink as engine
from hcma.engines.reduce.tight import tight_sets


def shrink(solve, piece, context):
    return engine.shrink(solve, tight_sets(piece, context.deadline), piece, context)


def finer(solve, piece, context):
    return engine.finer(solve, tight_sets(piece, context.deadline), piece, context)
