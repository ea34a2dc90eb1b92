"""Forwarding, until every importer has moved."""
# ruff: noqa
from .trees import *
