"""Nested brackets, as JSON, Python, JavaScript, R, Mathematica and Maple write data. Nothing is evaluated."""

import json
import re
from collections.abc import Hashable
from functools import cache

from symrel.io.parse import is_number, parse_node, shown
from symrel.io.readers import limits
from symrel.io.readers.lines import fault
from symrel.io.readers.values import Numeral

# What is copied along from a program or a session: comments, imports, prompts, and the "G =" of an assignment.
_ASIDE = r"(?:#|%|//|import |from \S++ import ).*+|(?:with|library)\(\w++\)[:;]?|\(\*.*?\*\)"
_PROMPT = r"sage:|>++|(?:In|Out) ?\[\d++\]:?=?"
PREAMBLE = rf"(?:\s++|{_ASIDE}|{_PROMPT})*+(?:(?:(?:var|let|const) )?[^\W\d][\w.]*+\s*+(?::?=|<-)\s*+)?"
# Numbers in brackets, as Python, numpy, Mathematica and MATLAB write an array.
ARRAY = re.compile(rf"{PREAMBLE}((?:\[|\{{(?=\s*+\{{))[-+\d\s.,;eE\[\]{{}}]++)")
EDGE, ARC = "UndirectedEdge", "DirectedEdge"  # `a <-> b` and `a -> b` are read as calls of these
_LINKS = dict.fromkeys(("<->", "↔", "\uf3d4", rf"\[{EDGE}]"), EDGE)
_LINKS |= dict.fromkeys(("->", "→", "\uf3d5", rf"\[{ARC}]"), ARC)
_CONSTANTS = {"true": True, "false": False, "null": None, "none": None}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Group(list[object]):
    """The items between a pair of brackets. A call has the function's name for its `head`."""

    def __init__(self, line: int, opener: str, head: str = "", *items: object) -> None:
        super().__init__(items)
        self.line, self.opener, self.head = line, opener, head
        self.named: dict[str, object] = {}


class Record(dict[str, object]):
    """Keys and values between braces."""

    def __init__(self, line: int, values: dict[str, object]) -> None:
        super().__init__(values)
        self.line = line


class _Mark(str):
    """A colon, an equals sign or a link, which joins the items on either side of it."""


def body_of(text: str) -> str:
    """The text without its preamble."""
    return re.sub(rf"\A{PREAMBLE}", "", text)


@cache
def _tokens(marks: str) -> re.Pattern[str]:
    link = "|".join(map(re.escape, _LINKS))
    word = rf"""(?!['"])(?:(?!{link})[^\s,;()\[\]{{}}"{marks}])++"""
    return re.compile(
        r"(?m)(?:^[ \t]*+(?:#|%|//).*+|[^\S\n]++|[\n,;]|(?:#|//) .*+)*+"
        rf"""(?:(?P<text>"(?:[^"\\\n]++|\\.)*+"|'[^'\n]*+')|(?P<mark>[{marks}]|{link})|(?P<close>[)\]}}])"""
        rf"|(?P<word>{word})(?P<call>[(\[])?|(?P<open>[(\[{{])|(?P<odd>.))"
    )


def parse(text: str, line: int = 1) -> Group:
    """The items of a text. Commas, semicolons and white space all separate them."""
    text, counted_to = text.rstrip(":; \t\n"), 0
    position = len(text) - len(body_of(text))
    in_braces, elsewhere = _tokens(":="), _tokens("=")  # elsewhere a colon may be part of a name
    stack = [Group(line, "")]
    while token := (in_braces if stack[-1].opener == "{" else elsewhere).match(text, position):
        kind, position = token.lastgroup or "", token.end()
        line, counted_to, word = line + text.count("\n", counted_to, position), position, token[kind]
        if kind in ("open", "call"):
            stack.append(Group(line, word, token["word"] or ""))
            limits.check(len(stack) - 1, limits.MAX_DEPTH, "levels of nesting", line)
        elif kind == "close" and word == _CLOSERS.get(stack[-1].opener):
            closed = _value(_joined(stack.pop()))
            stack[-1].append(closed)
        elif kind in ("close", "odd"):
            raise fault(line, f"this {word} matches no other")
        else:
            stack[-1].append(_atom(kind, word, line))
    if len(stack) > 1:
        raise fault(stack[-1].line, "a bracket is never closed; is the file cut short?")
    return _joined(stack[0])


def _atom(kind: str, word: str, line: int) -> object:
    if kind == "word":
        return Numeral(word) if is_number(word) else _CONSTANTS.get(word.lower(), word)
    if kind == "mark":
        return _Mark(word)
    try:
        return json.loads(word) if word[0] == '"' and "\\" in word else word[1:-1]
    except ValueError:
        raise fault(line, f"{shown(word)} has a broken escape") from None


def _joined(raw: Group) -> Group:
    """The group with each mark applied to its two neighbours."""
    group, items = Group(raw.line, raw.opener, raw.head), iter(raw)
    for item in items:
        if not isinstance(item, _Mark):
            group.append(item)
        elif not group or isinstance(right := next(items, item), _Mark):
            raise fault(raw.line, f"something is missing beside a {shown(item)}")
        elif item in _LINKS:
            group.append(Group(raw.line, "[", _LINKS[item], group.pop(), right))
        elif not isinstance(key := group.pop(), str) or key in group.named:
            raise fault(raw.line, f"{shown(key)} is given twice, or cannot be a key")
        else:
            group.named[key] = right
    return group


def _value(group: Group) -> object:
    if re.fullmatch(r"Fraction|np\.\w+", group.head) and all(isinstance(item, str) for item in group):
        return Numeral("/".join(map(str, group)))
    if group.named and not group.head and (group or group.opener != "{"):
        raise fault(group.line, "only some of the items in these brackets have keys")
    return group if group or group.opener != "{" else Record(group.line, group.named)


def node_name(value: object, line: int) -> Hashable:
    if isinstance(value, Group) and not value.head:  # as in a grid
        return tuple(node_name(item, line) for item in value)
    if not isinstance(value, str) or not value.strip():
        raise fault(line, f"a node's name must be text or a number, not {shown(json.dumps(value))}")
    return parse_node(value)
