"""stub"""


class RiskMap: ...


def request(reply, analysis):
    return None


def show(reply, analysis, m):
    pass


def show_for_print(reply, analysis, m):
    pass
