import io

import pandas as pd
from click.testing import CliRunner

import explorer as ex
from explorer.cli import main


def test_a_list_from_its_seeds_to_its_export(tmp_path, monkeypatch, karate):
    def run(command, *arguments, fails=False, **options):
        result = CliRunner().invoke(main, ["lists", command, "club.project", *arguments], **options)
        assert result.exit_code == fails, result.output
        return result.stderr if fails else result.stdout

    monkeypatch.chdir(tmp_path)
    assert "no project" in run("show", fails=True)
    run("add", "Officers", "34", "--data", "karate")
    run("answer", "Officers", "yes", "-", input="33, 30\n")
    assert "99" in run("answer", "Officers", "yes", "-", input="2\n99", fails=True)
    run("answer", "Officers", "no", "1", "2")
    run("answer", "Officers", "no", "3")
    run("undo", "Officers")
    assert run("why", "Officers", "1") == "Not in the list: you said no.\n"
    run("rename", "Officers", "Board")
    exported = pd.read_csv(io.StringIO(run("export", "Board")))
    assert exported.id.tolist() == list(ex.detect(karate, [34, 33, 30], negatives=[1, 2]))
    run("export", "Board", "--answers", "-o", "said.xlsx")
    run("import", "said.xlsx")
    run("copy", "Board", "Final")
    run("update", "Final")
    run("delete", "said")
    run("delete", "Board")
    run("undelete", "said")
    assert run("show").splitlines()[1:] == ["Final,1,2,2,0,True", "said,1,2,2,0,False"]
