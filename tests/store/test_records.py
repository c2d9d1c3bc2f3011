from explorer.store.records import ListRecord, Work


def test_the_list_that_was_changed_last_comes_first_and_then_the_newest():
    work = Work("data", lists=tuple(ListRecord(key, key) for key in "abcde"))
    work = work.without(work.find("d")).with_list(ListRecord("b", "b", seeds=("1",)))
    assert [each.key for each in work.latest_first] == list("beca")
    assert work.merged(work.with_(latest="a")).latest == "b"
