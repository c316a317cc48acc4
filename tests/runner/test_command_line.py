import json
import os
import subprocess
import sys

import openpyxl
import pytest

import actuarial as act
from actuarial.runner import jobs, outputs

HOSTILE = '=HYPERLINK("x") <script>alert(1)</script> $5m of $\\frac{7m [red] ../{a}'


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def results(folder):
    def refuse(constant):
        raise AssertionError(f"{constant} is not strict JSON")

    return json.loads((folder / "results.json").read_text(encoding="utf-8"), parse_constant=refuse)


def test_a_run_writes_strict_json_and_a_formatted_workbook(command, small_treaty, tmp_path):
    done = command("run", small_treaty(), "--out", tmp_path / "out", "--no-report")
    assert done.status == 0
    assert "400" in done.output
    stored = results(tmp_path / "out/small")
    layer = stored["tables"]["layers"][0]
    assert (stored["format"], layer["burning_cost"], layer["model_loss"], layer["aal"]) == (
        1,
        400,
        None,
        "inf",
    )
    assert set(stored["inputs"][0]) == {"role", "file", "sha256", "rows_read", "rows_used"}
    book = openpyxl.load_workbook(tmp_path / "out/small/results.xlsx")
    assert set(stored["tables"]) <= set(book.sheetnames)
    cells = {head.value: cell for head, cell in zip(*book["layers"].rows, strict=True)}
    assert (cells["limit"].number_format, cells["burning_cost_rate"].number_format) == (
        "#,##0",
        "#,##0.0%",
    )
    assert [row[-1] for row in book["claims"].values] == ["ceded_1", 100, 300, 0, 400]


@pytest.mark.parametrize(
    ("setting", "named"),
    [
        ("claims.file=absent.csv", "absent.csv"),
        ("claims.treshold=1", 'Did you mean "threshold"'),
        ("indx.rate=0.1", 'Did you mean "index"'),
        ("layers[0].limit=-4", "layers[0].limit must be greater than 0"),
        ("layers.0.limt=4", 'Did you mean "limit"'),
        ("layers[3].limit=4", "numbered from 0 to 0"),
        ("layers[0].limit=true", "limit cannot be true"),
        ("layers[0].reinstatements=2", "count or a price"),
        ("index.rate=3", "index.rate must be less than 1"),
        ("model.severity=paretto", "pareto"),
        ("model.resamples=1000000000", "model.resamples"),
        ("format=2", "format 2"),
        ("kind=treety", 'Did you mean "treaty"'),
        ("year", "KEY=VALUE"),
    ],
)
def test_a_fault_is_a_short_message(command, small_treaty, tmp_path, setting, named):
    done = command("run", small_treaty(), "--out", tmp_path / "out", "--set", setting)
    assert (done.status, named in done.output) == (2, True), done.output
    assert len(done.output.splitlines()) <= 4
    assert not (tmp_path / "out").exists()


def test_a_study_saved_by_notepad_is_read(small_treaty):
    study = small_treaty(name="Société")
    text = study.read_text(encoding="utf-8").replace("\\u00e9", "é")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        study.write_bytes(text.encode(encoding))
        assert act.run(study).name == "Société"


def test_check_says_what_was_understood_and_writes_nothing(command, small_treaty, tmp_path):
    study = small_treaty()
    before = contents(tmp_path)
    done = command("check", study, "--set", "claims.threshold=200")
    assert done.status == 0
    for words in ("headings in row 1", "4 rows read", "1,850", "below the reporting threshold"):
        assert words in done.output
    assert contents(tmp_path) == before
    assert command("check", tmp_path / "absent.toml").status == 2


def test_init_never_replaces_a_file(command, tmp_path):
    assert command("init", "treaty", tmp_path).status == 0
    (tmp_path / "claims.csv").write_text("mine", encoding="utf-8")
    assert command("init", "treaty", tmp_path).status == 2
    assert (tmp_path / "claims.csv").read_text(encoding="utf-8") == "mine"


def test_lab_copies_the_lessons_and_keeps_the_readers_edits(command, tmp_path):
    assert command("lab", tmp_path, "--no-open").status == 0
    chapter = tmp_path / "chapters/03_burning_cost.ipynb"
    assert "Burning cost" in chapter.read_text(encoding="utf-8")
    chapter.write_text("mine", encoding="utf-8")
    command("lab", tmp_path, "--no-open")
    assert chapter.read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize("trouble", [RuntimeError, KeyboardInterrupt, "while swapping"])
def test_a_failed_run_leaves_the_earlier_output_whole(
    command, small_treaty, tmp_path, monkeypatch, trouble
):
    arguments = ["run", small_treaty(), "--out", tmp_path / "out", "--no-report"]
    command(*arguments)
    before, rename = contents(tmp_path / "out"), os.replace

    def fail(_):
        raise trouble

    def interrupted(path, target):
        if path.match("new/results.xlsx"):
            raise KeyboardInterrupt
        return rename(path, target)

    if trouble == "while swapping":
        monkeypatch.setattr(os, "replace", interrupted)
    else:
        monkeypatch.setattr(jobs, "results_workbook", fail)
    assert command(*arguments, "--set", "index.rate=0.05").status == 1
    assert contents(tmp_path / "out") == before


def test_a_users_files_in_the_output_survive(command, small_treaty, tmp_path):
    study = small_treaty(folder="small")
    before = contents(study.parent)
    command("run", study, "--out", tmp_path, "--no-report")
    assert contents(study.parent) == before
    (tmp_path / "small-2/notes.txt").write_text("mine", encoding="utf-8")
    command("run", study, "--out", tmp_path, "--no-report", "--force")
    assert (tmp_path / "small-2/notes.txt").read_text(encoding="utf-8") == "mine"


def test_users_text_stays_text_and_the_report_changes_no_number(command, small_treaty, tmp_path):
    study = small_treaty(name=HOSTILE)
    rows = [
        f'"{HOSTILE.replace(chr(34), "")}{n}",{2018 + n % 3},{60 * 1.1**n:.0f}' for n in range(30)
    ]
    study.with_name("claims.csv").write_text(
        "\n".join(["claim_id,year,amount", *rows]), encoding="utf-8"
    )
    settings = [
        "--set",
        f"layers[0].name={HOSTILE}",
        "--set",
        "currency=$^$",
        "--set",
        "model.resamples=20",
    ]
    done = command("run", study, "--out", tmp_path / "with", *settings)
    assert (done.status, "[red]" in done.output) == (0, True), done.output
    command("run", study, "--out", tmp_path / "without", "--no-report", *settings)

    [folder] = (tmp_path / "with").iterdir()
    assert (
        folder.name
        == outputs.safe_name(HOSTILE)
        == "hyperlink-x-script-alert-1-script-5m-of-frac-7m-r"
    )
    assert results(folder) == results(tmp_path / "without" / folder.name)
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)&lt;/script&gt; $5m" in page
    assert "import " not in page
    book = openpyxl.load_workbook(folder / "results.xlsx")
    assert book["layers"]["A2"].value == HOSTILE
    assert not [
        cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"
    ]


def test_importing_the_package_and_its_command_loads_no_heavy_library():
    code = "import actuarial.cli, sys; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_exported_name_exists():
    assert all(getattr(act, name).__doc__ for name in act.__all__)


def test_keys_lists_a_kinds_keys_and_one_sections(command):
    whole, part = command("keys", "treaty").output, command("keys", "treaty", "price").output
    assert "[[layers]]" in whole and "  attachment" in whole and "  year (required)" in whole
    assert "load_basis" in part and "[[layers]]" not in part
    for words, said in {("treety",): '"treaty"', ("capital", "histroy"): '"history"'}.items():
        refused = command("keys", *words)
        assert refused.status == 2 and said in refused.output


def test_the_process_ends_with_its_status_and_all_that_it_printed(small_treaty):
    def ended(*arguments):
        command = [sys.executable, "-m", "actuarial", "check", small_treaty(arguments[-1])]
        buffered = {"PYTHONUNBUFFERED": ""}
        return subprocess.run(
            [*command, *arguments], capture_output=True, text=True, env=os.environ | buffered
        )

    right, wrong = ended("--set", "seed=1"), ended("--set", "colour=1")
    assert (right.returncode, wrong.returncode) == (0, 2)
    assert "claims.csv" in right.stdout and "colour" in wrong.stderr
