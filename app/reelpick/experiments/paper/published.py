"""The figures that the paper's text gives."""

from reelpick.experiments.paper.recipe import Setting

QUERIES = {
    Setting(8, 2): {"HEC": 6.7, "EC2-HEC": 8.0, "GBS-HEC": 8.5, "VoI": 10.3},
    Setting(12, 4): {"HEC": 5.3, "EC2-HEC": 6.4, "GBS-HEC": 7.4, "VoI": 8.8},
}
ORDER = ("HEC", "EC2-HEC", "GBS-HEC", "VoI")
RUNNING_TIME = {
    Setting(12, 1): "26 ms",
    Setting(12, 2): "71 ms",
    Setting(12, 3): "2.5 s",
    Setting(12, 4): "< 2 min",
}
