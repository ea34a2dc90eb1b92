"""The parsers: from text to statements and expressions.

One recursive-descent parser serves all dialects. It is three classes, each derived from the one
before: ``ArithmeticParser`` for operators, ``BracketParser`` for lists and arguments, and
``Parser`` for names, calls and assignments. ``StatementReader`` runs it over a whole text, and
hands Fortran, whose statements take effect in order, to ``FortranReader``.
"""
