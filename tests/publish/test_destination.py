import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from seirdocs.errors import InputError
from seirdocs.publish.destination import MANIFEST, Destination


def write(out, files):
    with Destination(out).replacement() as folder:
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.mark.parametrize("from_inside", [False, True])
def test_a_new_site_replaces_the_old_one_whole(tmp_path, monkeypatch, from_inside):
    out = tmp_path / "deep" / "site"
    write(out, {"index.html": "old", "gone/page.html": "old"})
    if from_inside:
        monkeypatch.chdir(out)
    write(out, {"index.html": "new"})
    write(out, {"index.html": "newer"})
    assert contents(out) == {"index.html": "newer"}
    assert list(out.parent.iterdir()) == [out]


def test_a_failed_build_leaves_the_old_site(tmp_path):
    write(tmp_path / "site", {"index.html": "old"})
    with pytest.raises(KeyboardInterrupt), Destination(tmp_path / "site").replacement() as folder:
        (folder / "index.html").write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {"site/index.html": "old"}


def test_a_full_disk_leaves_the_old_site(tmp_path, monkeypatch):
    def fail(draft, new):
        new.mkdir()
        raise OSError(28, "No space left on device")

    write(tmp_path / "site", {"index.html": "old"})
    monkeypatch.setattr(shutil, "move", fail)
    with pytest.raises(InputError, match="No space"):
        write(tmp_path / "site", {"index.html": "new"})
    assert [path.name for path in tmp_path.iterdir()] == ["site"]
    assert contents(tmp_path) == {"site/index.html": "old"}


def test_what_a_killed_build_left_is_cleared(tmp_path):
    (tmp_path / ".site.seirdocs-new").mkdir()
    (tmp_path / ".site.seirdocs-new" / "half.html").write_text("half")
    write(tmp_path / "site", {"index.html": "new"})
    assert contents(tmp_path) == {"site/index.html": "new"}


@pytest.mark.parametrize("built_before", [False, True])
@pytest.mark.parametrize("name", ["thesis.tex", "pages/notes.txt", ".git/HEAD"])
def test_a_folder_with_anything_else_is_refused(tmp_path, built_before, name):
    if built_before:
        write(tmp_path / "site", {"pages/index.html": "old"})
    (tmp_path / "site" / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / "site" / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="no seirdocs build wrote"):
        write(tmp_path / "site", {"index.html": "new"})
    assert contents(tmp_path) == before


@pytest.mark.parametrize("out", ["file", "file/site"])
def test_a_file_is_refused(tmp_path, out):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="not a folder"):
        Destination(tmp_path / out).require_replaceable()


def test_builds_side_by_side_leave_one_whole_site(tmp_path):
    sites = [{f"{page}.html": str(build) for page in range(20)} for build in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda files: write(tmp_path / "site", files), sites))
    assert contents(tmp_path / "site") in sites
