import pytest

from hcma.lkh import locate as module
from hcma.lkh.locate import locate, require
from hcma.runtime.errors import EngineError, InputError


def test_the_lookup_order(only_wheel, monkeypatch, program, tmp_path):
    assert locate(None).kind == "wheel"
    on_path = program("", "LKH")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert str(locate(None).path) == on_path
    built = program("", "absent")
    assert str(locate(None).path) == built
    monkeypatch.setenv("HCMA_LKH", named := program("", "named"))
    assert str(locate(None).path) == named
    assert str(locate(given := program("", "given")).path) == given


def test_no_lkh_at_all(only_wheel, monkeypatch):
    monkeypatch.setattr(module, "find_spec", lambda name: None)
    assert locate(None) is None
    with pytest.raises(EngineError, match="make lkh"):
        require(None)


def test_a_named_program_must_exist_and_be_executable(tmp_path, monkeypatch):
    (tmp_path / "text").write_text("")
    for name, cause in [
        ("missing", "does not exist"),
        ("text", "not an executable"),
        ("", "not an executable"),
    ]:
        with pytest.raises(InputError, match=cause):
            locate(str(tmp_path / name))
    monkeypatch.setenv("HCMA_LKH", str(tmp_path / "missing"))
    with pytest.raises(InputError, match="HCMA_LKH"):
        locate(None)


def test_descriptions_tell_engines_apart(only_wheel, program):
    assert locate(None).describe() == "elkai 2.0.1 wheel"
    assert locate(program("true")).describe() != locate(program("false")).describe()
