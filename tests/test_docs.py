"""The manual's examples run, its links lead somewhere, and it names what the product offers and says."""

import ast
import re
import runpy
import shlex
import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest

from eegsieve import pipeline
from eegsieve.app.cli import COMMANDS, main
from eegsieve.app.dialogs.manual import CONTENTS
from eegsieve.app.window.tabs import TABS
from eegsieve.pipeline.acquire.protocol import load_protocol
from eegsieve.pipeline.evaluate.experiments import EXPERIMENTS
from eegsieve.pipeline.live.decider import RESTING, UNFAMILIAR, UNSURE
from eegsieve.pipeline.live.windows import ARTIFACT, BLINK, GAP, RAILED
from eegsieve.pipeline.methods.catalogue import CATALOGUE, PARAMETERS
from eegsieve.pipeline.methods.classify.catalogue import CLASSIFIERS

ROOT = Path(__file__).parents[1]
DOCS, README = ROOT / "docs", ROOT / "README.md"
PAGES = {path: path.read_text(encoding="utf-8") for path in sorted(DOCS.glob("*.md"))}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PRACTICE_FILES = BLOCK.findall(PAGES[DOCS / "command-line.md"].partition("## Practice files")[2])[0][1]
GENERATOR = runpy.run_path(str(DOCS / "generate_reference.py"))
CLINICIANS = [DOCS / f"{name}.md" for name in CONTENTS["For a clinician"].split()]
NEEDS_HARDWARE = re.compile(r"--source (brainflow|lsl):|--scheduler ")
ON_A_PAPERS_DATA = re.compile(r"^eegsieve experiment \S+ \S+\.mat ")  # test_papers_own_data.py runs these


def lines(code):
    return code.replace("\\\n", "").splitlines()


def examples(page):
    blocks = BLOCK.findall(PAGES[page])
    return [(language, code) for language, code in blocks if language in ("python", "sh") and code != PRACTICE_FILES]


def short_protocol(name):
    return replace(load_protocol(name), trials_per_task=8, rest_varies=0.0, practice_trials=0, opening="")


@pytest.fixture(scope="module")
def practice_files(tmp_path_factory):
    """Made by the manual's own commands. To save time, every run that the examples record is a short one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("eegsieve.app.cli.record.load_protocol", short_protocol)
        patch.setattr("eegsieve.pipeline.acquire.sources.addresses.TEN_TWENTY", ("Fp1", "Fp2", "C3", "Cz", "C4"))
        with chdir(folder := tmp_path_factory.mktemp("practice")):
            for line in lines(PRACTICE_FILES):
                assert main(shlex.split(line)[1:]) == 0, line
        yield folder


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, practice_files, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(practice_files, tmp_path / "practice"))
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # starting workers would take longer than `batch` itself
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(code, names)
        else:
            for line in lines(code):
                ran = cli(*shlex.split(line)[1:])
                assert ran.status == 0, f"{line}: {ran.err}"


def test_no_command_that_could_run_is_left_out():
    blocks = [code for text in PAGES.values() for language, code in BLOCK.findall(text) if language != "sh"]
    commands = [line for code in blocks for line in lines(code) if line.startswith("eegsieve ")]
    assert commands
    assert not [line for line in commands if not (NEEDS_HARDWARE.search(line) or ON_A_PAPERS_DATA.match(line))]


def anchors(text):
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_every_page_and_picture_has_one():
    pages = PAGES | {path: path.read_text(encoding="utf-8") for path in (README, ROOT / "CONTRIBUTING.md")}
    linked = set()
    for page, text in pages.items():
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text)):
            linked.add(target := page.parent / name if name else page)
            assert target.exists() and (not anchor or anchor in anchors(pages[target])), (page.name, name, anchor)
    assert not [page.name for page in PAGES if f"(docs/{page.name})" not in pages[README]]
    assert set(DOCS.glob("pictures/*")) <= linked


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("methods.md", [*CATALOGUE, *CLASSIFIERS, *EXPERIMENTS, *(key.partition(".")[2] for key in PARAMETERS)]),
        ("commands.md", COMMANDS),
        ("python-names.md", pipeline.__all__),
        ("live.md", [BLINK, GAP, RAILED, ARTIFACT, UNSURE, UNFAMILIAR, RESTING]),
    ],
)
def test_everything_on_offer_is_described(page, names):
    assert not [name for name in names if not re.search(rf"`{name}\b", PAGES[DOCS / page])]


@pytest.mark.parametrize("page", GENERATOR["PAGES"])
def test_the_generated_pages_are_those_of_this_code(page):
    assert PAGES[DOCS / page] == GENERATOR["PAGES"][page](), "Run docs/generate_reference.py."


def test_every_public_name_has_a_docstring():
    things = [*(getattr(pipeline, name) for name in pipeline.__all__), *GENERATOR["RETURNED"]]
    members = [(thing, name) for thing in things for name in GENERATOR["members_of"](thing)]
    assert members
    assert not [name for thing, name in members if not getattr(thing, name).__doc__]
    # A dataclass without one is given its signature.
    assert not [thing for thing in things if not thing.__doc__ or thing.__doc__.startswith(f"{thing.__name__}(")]


def test_a_clinician_meets_no_code():
    assert not [page.name for page in CLINICIANS if re.search(r"```|JSON|[={}]|covariance", PAGES[page])]


@pytest.fixture(scope="module")
def said():
    """Every text in the source."""
    sources = [path for folder in ("app", "pipeline", "widgets") for path in (ROOT / folder).rglob("*.py")]
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_bytes())))
    return "\n".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))


def test_the_menus_that_are_named_are_the_products(said):
    bold = [" ".join(words.split()) for text in PAGES.values() for words in BLOCK.sub("", text).split("**")[1::2]]
    entries = {entry for words in bold if " ▸ " in words for entry in words.split(" ▸ ")}
    assert entries
    assert entries - {*said.replace("&", "").splitlines(), *map(str.capitalize, TABS)} == set()


def test_the_messages_that_are_quoted_are_the_products(said):
    quotes = re.findall(r"“(.*?)”", PAGES[DOCS / "troubleshooting.md"])
    assert quotes
    assert not [quote for quote in quotes if not all(part.strip() in said for part in quote.split("…"))]
