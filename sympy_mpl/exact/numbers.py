"""Forwarding, until every importer has moved."""
# ruff: noqa
from .signs import decided_value, sign_of_part
from .trees import is_elementary, is_finite_form
from .values import *
