"""The manual's links lead somewhere, and its options exist. This reads only files, and needs no Java."""

import re
import shlex
from pathlib import Path

import pytest
from manual import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CLI = ROOT / "jobs/src/main/java/geodesic/spark/cli"
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
OPTION = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")

# The prose also names options of java, spark-submit, optimum-cli and benchmarks/run, and picocli's own --version.
FOREIGN_OPTIONS = {
    "--add-modules",
    "--conf",
    "--deploy-mode",
    "--packages",
    "--labelled",
    "--kills",
    "--clones",
    "--release",
    "--task",
    "--work",
    "--version",
}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page: Path) -> str:
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to the headings."""
    headings = re.findall(r"^#+ (.*)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> list[str]:
    def resolves(link: str) -> bool:
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        return target.exists() and (not anchor or anchor in anchors(target))

    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in link and not resolves(link)]


def declared_options(class_name: str) -> set[str]:
    """Those of a class of the command line, of the class that it extends, and of its mixins."""
    source = (CLI / f"{class_name}.java").read_text(encoding="utf-8")
    names = re.findall(r'names\s*=\s*(\{.*?\}|".*?")', source, re.DOTALL)
    parts = re.findall(rf"(?:class {class_name}\s+extends|@Mixin(?:\s+[a-z]+)*)\s+([A-Z]\w*)", source)
    return set(OPTION.findall(" ".join(names))).union(*map(declared_options, parts))


def commands() -> dict[str, set[str]]:
    """The options of each command."""
    return {
        name: declared_options(file.stem)
        for file in CLI.glob("*Command.java")
        for name in re.findall(r'@Command\(\s*name\s*=\s*"([a-z-]+)"', file.read_text(encoding="utf-8"))
    }


def unknown_options(page: Path) -> list[str]:
    """An option in a command line must be one of that command, and one in the prose must be one of some command."""
    known = commands()
    scripts = [code for language, code in FENCED.findall(page.read_text(encoding="utf-8")) if language == "sh"]
    unknown = []
    for line in "".join(scripts).replace("\\\n", " ").splitlines():
        words = [word for word in shlex.split(line, comments=True) if not re.match(r"[A-Z_]+=", word)]
        for launcher, name, at in zip(words, words[1:], range(2, len(words) + 1)):
            if Path(launcher).name in ("geodesic", "geodesic-spark.jar", "--"):
                given = OPTION.findall(" ".join(words[at:]))
                unknown += [f"{name} {it}" for it in given if it not in known[name]] if name in known else [name]
    anywhere = FOREIGN_OPTIONS.union(*known.values())
    return unknown + [option for option in OPTION.findall(prose(page)) if option not in anywhere]


@each_page
def test_links_resolve(page: Path) -> None:
    assert broken_links(page) == []


@each_page
def test_options_exist(page: Path) -> None:
    assert unknown_options(page) == []


def test_mistakes_are_found(tmp_path: Path) -> None:
    page = tmp_path / "page.md"
    page.write_text(
        "# The `first` part\n"
        "[Good](#the-first-part), [gone](gone.md) and [renamed](page.md#second). `--sigma` is no `--sigmoid`.\n"
        "```sh\ngeodesic train --input a --seed 1 \\\n  --pairs b  # --remark\ngeodesic trian\n```\n"
    )
    assert broken_links(page) == ["gone.md", "page.md#second"]
    assert unknown_options(page) == ["train --pairs", "trian", "--sigmoid"]
