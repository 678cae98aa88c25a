from concurrent.futures import ThreadPoolExecutor

import pytest

from gcsulfur.errors import InputError
from labsys import data_folder


def test_the_demo_has_its_own_default_folder_but_a_given_one_is_used_as_it_is(monkeypatch, tmp_path):
    monkeypatch.delenv("LABSYS_DATA_DIR")
    assert data_folder.locate(demo=True) != data_folder.locate()
    monkeypatch.setenv("LABSYS_DATA_DIR", str(tmp_path))
    assert data_folder.locate(demo=True) == data_folder.locate() == tmp_path.resolve()


def test_processes_that_start_together_share_one_secret_key(tmp_path):
    def start(_):
        data_folder.prepare(tmp_path / "lab")
        return data_folder.read_secret_key(tmp_path / "lab")

    with ThreadPoolExecutor(8) as pool:
        [key] = set(pool.map(start, range(16)))
    assert len(key) >= 50


@pytest.mark.parametrize(("version", "message"), [("2", "has format 2.*Upgrade"), ("two", "format number")])
def test_a_folder_of_another_format_is_refused(tmp_path, version, message):
    (tmp_path / "format-version").write_text(version)
    with pytest.raises(InputError, match=message):
        data_folder.prepare(tmp_path)


def test_a_file_is_refused_as_a_data_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be used"):
        data_folder.prepare(tmp_path / "file")
