"""The uniaxial materials of the random scripts.

In each list, k is the stiffness, d and f the strain and stress near which the material leaves its
first line, and `ratio` the share of k that is left beyond them.
"""

from script_text import Line
from script_writer import Writer


def exact_materials(k: float, d: float, f: float, ratio: float) -> list[Line]:
    rising = (d, f, 3 * d, 1.6 * f, 6 * d, 2 * f, 900 * d, 60 * f)
    curve = ("-strain", -2 * d, -d, d, 3 * d, "-stress", -1.5 * f, -f, f, 2 * f)
    return [
        ("Elastic", k),
        ("Elastic", k, 0.01 * k),
        ("Steel01", f, k, ratio),
        *(("MultiLinear", *rising[: 2 * points]) for points in (2, 3, 4)),
        ("ElasticBilin", k, ratio * k, d),
        ("Steel02", f, k, ratio),
        ("Steel02", f, k, ratio, 18.0, 0.9, 0.2, 0.05, 2.0, 0.02, 1.5),
        ("ElasticMultiLinear", *curve),
        ("ElasticMultiLinear", 0.01 * k, *curve),
        ("ElasticPP", k, d),
        ("ElasticPP", k, d, -2 * d),
    ]


def inexact_materials(k: float, d: float, f: float, ratio: float) -> list[Line]:
    three = (f, d, 1.6 * f, 3 * d, 60 * f, 900 * d)
    return [
        ("Hysteretic", *three, *(-x for x in three), 1.0, 1.0, 0.0, 0.0),
        ("Hysteretic", f, d, 9 * f, 90 * d, -f, -d, -8 * f, -90 * d, 1.0, 1.0, 0.0, 0.0, 0.3),
        ("OriginCentered", *three),
        ("Steel01", f, k, ratio, 0.05, 2.0, 0.02, 1.5),
        ("Hardening", k, f, 0.0, ratio * k),
        ("SelfCentering", k, ratio * k, f, 0.6),
        ("BoucWen", ratio, k, 2.0, 0.4 / d**2, 0.6 / d**2, 1.0, 0.0, 0.0, 0.0),
        ("ElasticBilin", k, 1.5 * k, d),
        ("Elastic", k, 0.0, 0.7 * k),
        ("ENT", k),
        ("ElasticPPGap", k, 1e9 * k, 3 * d),
        ("ElasticPPGap", k, -f, -d, ratio, "damage"),
        ("ElasticPPGap", k, f, d),
        ("ImpactMaterial", k, ratio * k, -d, -d),
    ]


# These can have no stiffness, so an elastic material stands beside them.
NEED_COMPANY = {"ElasticPP", "ENT", "ElasticPPGap", "ImpactMaterial"}


def material(w: Writer, stiffness: float, reach: float) -> int:
    """It leaves its first line near the strain `reach`."""
    k, d = w.near(stiffness), w.near(reach)
    numbers = (k, d, k * d, w.near(0.1))
    exact = exact_materials(*numbers)
    line = w.dice.choice(exact if w.is_exact else exact + inexact_materials(*numbers))
    if line not in exact:
        w.script.inexact.add(line[0])
    tag = w.define("uniaxialMaterial", *line)
    if line[0] not in NEED_COMPANY:
        return tag
    company = w.define("uniaxialMaterial", "Elastic", k)
    return w.define("uniaxialMaterial", "Parallel", company, tag, *w.maybe("-factors", 0.4, 0.7))


def damper(w: Writer, coefficient: float) -> int:
    c = w.near(coefficient)
    choices: list[Line] = [("Viscous", c, 1.0)]
    if not w.is_exact:
        choices += [
            ("ViscousDamper", 60 * c, c / 4, 0.4),
            ("BilinearOilDamper", 60 * c, c, c / 20, 0.1),
        ]
    line = w.dice.choice(choices)
    if line[0] != "Viscous":
        w.script.inexact.add(line[0])
    return w.define("uniaxialMaterial", *line)


def changes_under_any_load(w: Writer) -> bool:
    """True if the least load takes a spring off its initial slope."""
    return any(
        line[1] in ("ENT", "BoucWen") or (line[1] == "Elastic" and line[4:5] == (0.0,))
        for line in w.script.lines
        if line[0] == "uniaxialMaterial"
    )
