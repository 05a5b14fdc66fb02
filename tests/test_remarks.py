import ast
import re

from bridgemin.remarks import Place, Remark, Setting, ShellOnly, as_argument, as_flag, once_each
from tests.support import ROOT


def test_the_shell_and_python_have_their_own_terms_and_users_text_stays_as_it_is():
    remedy = ("give ", Setting("columns", ("a b", "--log")), " or ", Setting("missing", ["1", "2"]), ShellOnly("!"))
    remark = Remark("kind", "'--sheet {x}' is odd", remedy, Place("f.csv", 3))
    assert (
        remark.worded(as_flag)
        == "f.csv:3: '--sheet {x}' is odd; give --columns 'a b' --log or --missing 1 --missing 2!"
    )
    assert str(remark) == "f.csv:3: '--sheet {x}' is odd; give columns=('a b', '--log') or missing=['1', '2']"


def test_a_kind_is_given_once_with_a_count():
    remarks = [Remark("odd", f"{line} is odd", place=Place("f", line)) for line in (1, 1, 3, 5)] + [Remark("even", "2")]
    assert once_each(remarks, as_argument) == ["f:1: 1 is odd (and 2 more of this kind: f:3, f:5)", "2"]


def test_many_series_share_one_warning(shell):
    shell.write("many.csv", "id,t,x\n" + "".join(f"s{id},{t},{50 + t % 2}\n" for id in range(9) for t in range(3)))
    (warning,) = [line for line in shell("estimate", "many.csv", "--by", "id").stderr.splitlines() if "Warning" in line]
    assert re.match(r"Warning: id = 's0': many.csv: 3 points say little.*and 8 more of this kind: id = 's1'", warning)


def test_what_python_can_reach_spells_out_no_flag():
    def texts(path):
        tree = ast.parse(path.read_text())
        shell_only = [
            node for node in ast.walk(tree) if isinstance(node, ast.Call) and ast.unparse(node.func) == "ShellOnly"
        ]
        exempt = {inner for node in shell_only for inner in ast.walk(node)}
        return [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in exempt]

    parts = ("core", "series", "files", "models", "readings", "search", "experiments/api")
    folders = [ROOT / "bridgemin" / part for part in parts]
    assert all(folder.is_dir() for folder in folders)
    only_in_the_shell = ("readings/commands.py", "readings/reports/overview.py", "search/command.py")
    paths = [path for folder in folders for path in folder.rglob("*.py") if not any(map(path.match, only_in_the_shell))]
    assert [text for path in paths for text in texts(path) if re.search(r"(?<![\w-])--[a-z]{2}", str(text))] == []
