"""The code that `run_code` interprets: a table of integers with five columns.

The first row holds the sizes, the next rows are the stages, and the rest are instructions.
"""

STAGES, REGISTERS, MARKED_POINTS, FUNCTIONS = range(4)

# A stage runs the rows START to STOP of the code or, if it has a FIRST_MARKED_POINT, marches the
# trie in those rows of the tries. A loop-invariant one has the same values at all points, so it
# runs once. The words of a direct trie are only outputs, so they go straight to the values.
START, STOP, IS_LOOP_INVARIANT, FIRST_MARKED_POINT, IS_DIRECT = range(5)

# An instruction is (operation, target, a, b, c). The target is a register. An operand is a
# register, or ~i for constant i, unless the comment says otherwise.
(
    MULTIPLY,
    ADD_SCALED,  # a + b c, for a real constant c
    FUNCTION,  # the marched function in row a
    OUTPUT,  # a goes to row b of the values
    MARKED_POINT,  # a goes to row b of the letters and end points
    ARGUMENT,  # row a of the inputs
    GIVEN,  # rows a to a + 2 of the inputs: the high part, the low part and the errors
    SELECT,  # b where a is positive, and c elsewhere
    COPY,
    RECIPROCAL,
    SQRT,
    EXP,
    EXPM1,  # exp(a) - 1, for a real a
    LOG,
    RE,
    IM,
    ABS,
    LOW,  # what rounding a to doubles would leave over
    SIGN,  # 1 or -1 by the real part, for a choice in which both ways are right
    IS_POSITIVE,  # 1 or 0; nan if the error leaves it open
    MAY_BE_NONZERO,  # 0 for an exact 0, and else 1
    CHECK,  # a; nan unless it is finite and, if b is not 0, has a relative error below b
) = range(22)
# Added to an operation whose result is kept in double-double.
KEEP_WIDE = 32
# Added to an ADD_SCALED whose result is used only as the `a` of an ADD_SCALED in the next row.
SUM_GOES_ON = 64
