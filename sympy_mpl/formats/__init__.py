"""Reading and writing the syntax of Python, GiNaC, Mathematica, Maple, FORM and Fortran.

Each syntax is a *dialect*: ``dialects.py`` has its punctuation and ``vocabulary.py`` its functions.
``writer.py`` writes in one step. Reading starts in ``reader.py`` and takes five:

1. ``text.py`` decodes the file, and ``detection.py`` chooses the dialect.
2. ``text.py``, ``preprocessing.py`` and ``form_statements.py`` blank out comments and join
   continued lines. The result is called the *code*. A *position* is an index into it, and maps
   back to a line and a column.
3. ``grammar/`` parses the code, statement by statement. It builds no syntax tree.
4. ``names.py`` says what each name and call means, and ``ambiguities.py`` warns where authors
   disagree. ``scope.py`` holds the values that are substituted for names.
5. ``construct/`` builds the SymPy expressions, within the sizes of ``limits.py``.

A repetition in a regular expression often has a bound, such as ``{0,99}`` or ``{0,999}``. It is a
round number beyond what real files have, and keeps a failed match from rescanning a long text.

Code that knows no position raises ValueError or TooLargeError. The parser calls it through
``ArithmeticParser.build``, which turns that into a ParseError with the place.
"""
