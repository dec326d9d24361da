"""YAML text to a tree of nodes. Scalars stay text: the schema, not their spelling, decides their type."""

import codecs

import yaml

MAX_DEPTH = 50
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
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        raise YamlError(content.count(b"\n", 0, error.start) + 1, "not UTF-8 text; save the file as UTF-8") from None


def _check_events(text: str) -> None:
    """Building the tree recurses in native code, so its depth is checked first."""
    depth = 0
    anchors = set()
    for event in yaml.parse(text, LOADER):
        line = event.start_mark.line + 1 if event.start_mark else 1
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise YamlError(line, f"nested more than {MAX_DEPTH} levels deep")
        if (tag := getattr(event, "tag", None)) and not tag.endswith((":str", ":int", ":float", ":bool")):
            raise YamlError(line, f"the tag {tag} is not supported")
        if isinstance(event, yaml.AliasEvent) and event.anchor not in anchors:
            raise YamlError(line, f"*{event.anchor} has no &{event.anchor} above it")
        anchors.add(getattr(event, "anchor", None))


def _explain(error: yaml.MarkedYAMLError, text: str) -> YamlError:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    message = f"not valid YAML: {error.problem}"
    if error.context and error.context_mark:
        message += f" ({error.context}, from line {error.context_mark.line + 1})"
    source = "".join(text.splitlines()[line - 1 : line])
    if "\t" in source[: len(source) - len(source.lstrip())]:
        message = "a tab is used to indent; YAML needs spaces"
    return YamlError(line, message)
