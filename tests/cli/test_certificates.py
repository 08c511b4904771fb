import gzip
import json
import re
from pathlib import Path

import pytest
from pysat.formula import CNF

import hcma

PETERSEN = "instances/petersen.g6"


@pytest.fixture
def proof(cli):
    assert cli(f"run {PETERSEN} --strategy sat --certificate proof.json").status == 1
    return Path("proof.json")


def test_a_certificate_is_recognised_in_a_file_a_pipe_or_an_archive(cli, proof):
    Path("packed").write_bytes(gzip.compress(proof.read_bytes()))
    for name in [proof, "packed", "-"]:
        ended = cli(f"verify {PETERSEN}", name, stdin=proof.read_text())
        assert ended.status == 0
        assert re.fullmatch(
            r"petersen: valid: there is no Hamiltonian cycle\n  no choice .* lemmas\n", ended.out
        )


def test_another_graph_fails_at_a_named_step(cli, proof):
    cli("generate petersen 5 1 -o prism.hcp")
    ended = cli("verify prism.hcp", proof)
    assert (ended.status, ended.out) == (1, "") and "step 1 (sat) fails: clause" in ended.err


def test_the_question_must_be_posed_again(cli):
    Path("g.txt").write_text("Ann Bo\nBo Zoë\nZoë Di\nDi Ann\nAnn Zoë\n", "utf-8")
    for flags in ["--require Ann Zoë", "--start Ann --end Zoë", "--directed --forbid Di Ann"]:
        assert cli(f"run g.txt --certificate c {flags}").status == 1
        assert cli(f"verify g.txt c {flags}").status == 0
        assert cli("verify g.txt c").status == 1


def test_no_file_is_written_for_a_graph_with_a_cycle(cli):
    ended = cli("run instances/knight-8x8.hcp --certificate c")
    assert ended.status == 0 and "c was not written" in ended.err and not Path("c").exists()


@pytest.mark.parametrize(
    ("damage", "status", "message"),
    [
        (lambda text: text[: len(text) // 2], 2, "truncated"),
        (lambda text: text[:1], 2, "truncated"),
        (lambda text: text[:-3], 2, "truncated"),
        (lambda text: text.replace("[", "(", 1), 2, "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 2'), 2, "version 2, and this hcma reads"),
        (lambda text: text.replace("hcma cert", "cert"), 2, "not a certificate"),
        (lambda text: '{"a":' + "[" * 200_000 + "]" * 200_000 + "}", 2, "nested too deeply"),
        (lambda text: '{"a":[' + "0," * 21_000_000 + "0]}", 2, "more than the limit"),
        (lambda text: text.replace('"question"', '"query"'), 1, "malformed"),
        (lambda text: text.replace('"cuts"', '"cats"'), 1, "step 1 (sat) is malformed"),
        (lambda text: text.replace('"sat"', '"trust"'), 1, "no known kind"),
        (lambda text: text.replace('"0",', ""), 1, "has 9 vertices, and the graph 10"),
    ],
)
def test_a_damaged_certificate_is_refused_in_one_line(cli, proof, damage, status, message):
    proof.write_text(damage(proof.read_text()))
    ended = cli(f"verify {PETERSEN}", proof)
    assert (ended.status, ended.out, ended.err.count("\n")) == (status, "", 1) and message in ended.err


def test_an_enormous_file_is_refused(cli, proof, monkeypatch):
    monkeypatch.setattr("hcma.runtime.limits.MAX_BYTES", 200)
    assert "longer than the limit" in cli(f"verify {PETERSEN}", proof).err


def test_export_writes_a_formula_and_a_proof_that_follows_by_unit_propagation(cli, proof):
    assert cli(f"export {PETERSEN} proof.json -o p.cnf").status == 0
    clauses = CNF(from_file="p.cnf").clauses
    assert f"p cnf 15 {len(clauses)}\n" in Path("p.cnf").read_text()
    assert Path("p.lrat").read_text().startswith(f"{len(clauses) + 1} ")
    for *words, _ in map(str.split, Path("p.drat").read_text().splitlines()):
        if words[:1] == ["d"]:
            clauses.remove([int(word) for word in words[1:]])
            continue
        lemma = [int(word) for word in words]
        false = set(lemma)
        while all(left := [set(clause) - false for clause in clauses]):
            implied = {-x for literals in left if len(literals) == 1 for x in literals} - false
            assert implied
            false.add(min(implied))
        clauses.append(lemma)
    assert clauses[-1] == []


def with_lemmas(lemmas):
    """A certificate for a path of three vertices, whose formula has the empty clause."""
    Path("path.txt").write_text("0 1\n1 2\n")
    certificate = hcma.solve([(0, 1), (1, 2)], certificate=True).certificate
    step = {"step": "sat", "cuts": [], "clauses": [""], "lemmas": lemmas}
    Path("path.json").write_text(json.dumps({**certificate, "proof": step}))


@pytest.mark.parametrize("hint", [1, 99])
def test_a_hint_after_the_conflict_is_rejected(hint, cli):
    with_lemmas([f"1 0 1 {hint}", "0 1"])
    for command in ("verify path.txt path.json", "export path.txt path.json -o p"):
        ended = cli(command)
        assert ended.status == 1 and f"hint {hint} after its conflict" in ended.out + ended.err
    assert not Path("p.cnf").exists()


@pytest.mark.parametrize("lemmas", [[], ["1 0 1"], ["0 1", "1 0 2"]])
def test_a_trivial_formula_is_called_so_and_its_proof_ends_with_the_empty_clause(lemmas, cli):
    with_lemmas(lemmas)
    ended = cli("export path.txt path.json -o p")
    assert ended.status == 0 and "nothing to check" in ended.err
    assert Path("p.drat").read_text().splitlines()[-1] == "0"
    assert Path("p.lrat").read_text().splitlines()[-1].split()[1:] == ["0", "1", "0"]


def test_expect_tells_a_tour_from_a_certificate(cli, proof):
    Path("ring").write_text("1 2\n2 3\n3 1\n")
    Path("tour").write_text("1 2 3\n")
    Path("run.json").write_text(cli("run ring --json").out)
    for files, claim, other, error in [
        ("ring tour", "cycle", "none", hcma.InvalidCertificateError),
        ("ring run.json", "cycle", "none", hcma.InvalidCertificateError),
        (f"{PETERSEN} proof.json", "none", "cycle", hcma.InvalidCycleError),
    ]:
        assert cli(f"verify {files} --expect {claim}").status == 0
        ended = cli(f"verify {files} --expect {other}")
        assert ended.status == 1 and "was expected" in ended.out + ended.err
        graph, answer = files.split()
        hcma.verify(hcma.read(graph), answer, expect=claim)
        with pytest.raises(error, match="was expected"):
            hcma.verify(hcma.read(graph), answer, expect=other)
    assert cli("verify ring tour --expect maybe").status == 2
    with pytest.raises(hcma.InputError, match="'cycle' or 'none'"):
        hcma.verify(hcma.read("ring"), [1, 2, 3], expect="maybe")


def test_export_refuses_what_it_cannot_write(cli, proof):
    assert "-o NAME" in cli(f"export {PETERSEN} proof.json").err
    cli(f"run {PETERSEN} --strategy dp --certificate proof.json")
    assert json.loads(proof.read_text())["proof"]["step"] == "dp"
    ended = cli(f"export {PETERSEN} proof.json -o p")
    assert ended.status == 2 and "no SAT part" in ended.err and not Path("p.cnf").exists()
