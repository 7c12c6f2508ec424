import re
import shutil

import build_article as article
import pytest
import yaml

import hallen

ROOT = article.ROOT


@pytest.fixture
def copy(tmp_path):
    for folder in ("article", "figures"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


def test_the_committed_pdf_is_not_stale():
    assert article.digest(ROOT).encode() in (ROOT / article.PDF).read_bytes(), "run make paper"


def test_the_fingerprint_covers_all_that_the_article_reads(copy):
    for path in set(copy.glob("figures/*")) - set(article.inputs(copy)):
        path.unlink()
    pdf = article.build(copy)
    assert pdf == article.build(ROOT)  # and a second build gives the same bytes
    assert 8 <= len(re.findall(rb"/Type\s*/Page\b", pdf)) <= 14


def test_a_changed_number_makes_the_pdf_stale(copy):
    with (copy / "figures" / "convergence_gap.csv").open("a") as file:
        file.write("50,1,1,1,1\n")
    assert article.digest(copy) != article.digest(ROOT)


def test_the_citation_file_names_this_version_and_the_original():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == hallen.__version__
    assert citation["references"][0]["year"] == 2011


@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        ("git@example.org:a/hallen.git", "https://example.org/a/hallen"),
        ("https://name:secret@example.org/a/b/hallen.git", "https://example.org/a/b/hallen"),
        ("/home/a/hallen", ""),
        ("", ""),
    ],
)
def test_only_a_public_address_reaches_the_article(remote, expected, monkeypatch):
    monkeypatch.setenv("REPOSITORY", remote)
    assert article.address(ROOT) == expected
    assert (b"example.org" in article.build(ROOT, expected)) == bool(expected)
