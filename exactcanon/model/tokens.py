"""The words and signs of a formula, and where in it a fault lies."""

import re
from typing import NoReturn

from exactcanon.errors import InputError, quoted

_NAME = r"(?:[^\W\d_]|\.(?!\d))[\w.]*"
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-][0-9]+|\.?[0-9][\w.]*"
_QUOTED = "|".join(rf"{mark}(?:[^{mark}\\]|\\.)+{mark}" for mark in "`\"'")
_TOKEN = re.compile(rf"{_QUOTED}|{_NAME}|{_NUMBER}|%in%|\*\*|::|\S")
_R_KEYWORDS = {"if", "else", "repeat", "while", "function", "for", "next", "break", "in"}
_R_KEYWORDS |= {"TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"}


def is_name(token: str) -> bool:
    return re.fullmatch(_NAME, token) is not None


def backticked(name: str) -> str:
    """Spell a column's name as R does, in backticks if it needs them."""
    if is_name(name) and name not in _R_KEYWORDS:
        return name
    return "`" + re.sub(r"([`\\])", r"\\\1", name) + "`"


def _unquoted(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1])


class Tokens:
    """A formula's tokens, and how far they have been read. The end is the empty token."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._tokens = [(m[0], m.start()) for m in _TOKEN.finditer(text)] + [("", len(text))] * 3
        self.position = 0

    def __contains__(self, token: str) -> bool:
        return any(token == found for found, _ in self._tokens)

    @property
    def place(self) -> int:
        """Where in the text the next token starts."""
        return self._tokens[self.position][1]

    def peek(self, ahead: int = 0) -> str:
        return self._tokens[self.position + ahead][0]

    def next(self) -> str:
        token = self.peek()
        self.position += bool(token)
        return token

    def take(self, token: str) -> bool:
        found = self.peek() == token
        self.position += found
        return found

    def take_keyword(self, word: str) -> bool:
        """Take `word =`, leaving a column of that name alone."""
        return self.peek(1) == "=" and self.take(word) and self.take("=")

    def close(self) -> None:
        if self.peek() == "|":
            self.fail("for a random term use Error(), or put it in the model and give --random")
        if not self.take(")"):
            self.fail("expected an operator or a closing parenthesis")

    def fail(self, problem: str) -> NoReturn:
        where = f"{quoted(self.peek())} (character {self.place + 1})" if self.peek() else "its end"
        raise InputError(f"cannot read the formula {quoted(self.text)} at {where}: {problem}")

    def at_call(self) -> bool:
        """Tell whether a function other than Q() comes next."""
        return is_name(self.peek()) and self.peek() != "Q" and self.peek(1) == "("

    def column(self) -> str:
        """Read a column's name: bare, in backticks, or in Q()."""
        token = self.peek()
        if token == "Q" and self.peek(1) == "(":
            self.position += 2
            if len(self.peek()) < 3 or self.peek()[0] not in "\"'":
                self.fail('Q() takes a name in quotes, as in Q("plot yield")')
            name = _unquoted(self.next())
            self.close()
            return name
        if token == "`":
            self.fail("a backtick must be closed, with a name between")
        if not (token.startswith("`") or is_name(token)):
            self.fail("expected a column's name; an unusual one needs `backticks`")
        if self.peek(1) == "::":
            self.fail("leave out the name of the package")
        self.position += 1
        return _unquoted(token) if token.startswith("`") else token

    def skip_argument(self) -> str:
        """Pass over an argument that is not used, and return its text."""
        start, depth = self.place, 0
        while depth or self.peek() not in (",", ")"):
            if not self.peek():
                self.fail("expected a closing parenthesis")
            depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(self.next(), 0)
        return self.text[start : self.place].strip()
