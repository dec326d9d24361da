"""YAML text to a tree of nodes. Scalars stay text: the schema, not their spelling, decides their type."""

import re

import yaml

MAX_DEPTH = 50
# Aliases can make a small file unfold without end. This is above nine inline series of a 5-minute year.
MAX_VALUES = 1_000_000
MAX_TEXT_CHARS = 50_000_000
# As YAML 1.2 tells them apart: by a byte-order mark, or else by the zero bytes of the first character.
ENCODINGS = (
    (rb"\0\0(\xfe\xff|\0)", "utf-32-be"),
    (rb"\xff\xfe\0\0|.\0\0\0", "utf-32-le"),
    (rb"\xfe\xff|\0", "utf-16-be"),
    (rb"\xff\xfe|.\0", "utf-16-le"),
)
NO_BREAK_SPACE = re.compile(r"^ *(?:-|(?:- )?\w+:)?\xa0", re.MULTILINE)
LOADER = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader


class YamlError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def parse_yaml(content: bytes) -> yaml.Node:
    text = _decode(content)
    if control := yaml.reader.Reader.NON_PRINTABLE.search(text):
        raise YamlError(text.count("\n", 0, control.start()) + 1, f"the character {control[0]!r} is not allowed")
    try:
        _check_events(text)
        root: yaml.Node | None = yaml.compose(text, LOADER)
    except yaml.MarkedYAMLError as error:
        raise _explain(error, text) from None
    except (yaml.YAMLError, ValueError) as error:
        raise YamlError(1, f"not valid YAML: {error}") from None
    if root is None:
        raise YamlError(1, "the file is empty")
    return root


def _decode(content: bytes) -> str:
    encoding = next((encoding for start, encoding in ENCODINGS if re.match(start, content, re.DOTALL)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        raise YamlError(content.count(b"\n", 0, error.start) + 1, "not UTF-8 text; save the file as UTF-8") from None
    # Old editors end a file with Ctrl-Z.
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _check_events(text: str) -> None:
    """Building the tree recurses in native code, and reading it unfolds aliases, so both are measured first."""
    values = chars = 0
    open_collections: list[tuple[str | None, int, int]] = []
    anchored: dict[str | None, tuple[int, int]] = {}
    for event in yaml.parse(text, LOADER):
        line = event.start_mark.line + 1 if event.start_mark else 1
        if (tag := getattr(event, "tag", None)) and not tag.endswith((":str", ":int", ":float", ":bool")):
            raise YamlError(line, f"the tag {tag:.60} is not supported")
        if isinstance(event, yaml.ScalarEvent):
            values, chars = values + 1, chars + len(event.value)
            anchored[event.anchor] = (1, len(event.value))
        elif isinstance(event, yaml.CollectionStartEvent):
            open_collections.append((event.anchor, values, chars))
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, values_before, chars_before = open_collections.pop()
            anchored[anchor] = (values - values_before, chars - chars_before)
        elif isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _, _ in open_collections):
                raise YamlError(line, f"*{event.anchor} is inside its own &{event.anchor}")
            if event.anchor not in anchored:
                raise YamlError(line, f"*{event.anchor} has no &{event.anchor} above it")
            values, chars = values + anchored[event.anchor][0], chars + anchored[event.anchor][1]
        if len(open_collections) > MAX_DEPTH:
            raise YamlError(line, f"nested more than {MAX_DEPTH} levels deep")
        if values > MAX_VALUES or chars > MAX_TEXT_CHARS:
            limit = f"{MAX_VALUES:,} values" if values > MAX_VALUES else f"{MAX_TEXT_CHARS:,} characters"
            raise YamlError(line, f"too large: over {limit}, with aliases unfolded; put long series in a data file")


def _explain(error: yaml.MarkedYAMLError, text: str) -> YamlError:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    message = f"not valid YAML: {error.problem}"
    if error.context and error.context_mark:
        message += f" ({error.context}, from line {error.context_mark.line + 1})"
    source = "".join(text.split("\n")[line - 1 : line])
    if "\t" in source[: len(source) - len(source.lstrip())]:
        message = "a tab is used to indent; YAML needs spaces"
    elif source.startswith("```"):
        message = "``` belongs to Markdown, not to YAML; remove this line"
    elif (space := NO_BREAK_SPACE.search(text)) and (space_line := text.count("\n", 0, space.end()) + 1) <= line:
        line, message = space_line, "a no-break space, as pasted from a page, stands where YAML needs a plain one"
    return YamlError(line, message)
