"""Writing YAML as a person would, from a document whose scalars are all text."""

import re

import yaml


class _Dumper(yaml.SafeDumper):
    """Writes no aliases, and whole numbers without quotes."""

    def ignore_aliases(self, data: object) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        whole = re.fullmatch(r"0|-?[1-9][0-9]*", text)
        return self.represent_scalar("tag:yaml.org,2002:int", text) if whole else self.represent_str(text)


_Dumper.add_representer(str, _Dumper.represent_text)


def as_yaml(document: object) -> str:
    return yaml.dump(
        document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=1000
    )
