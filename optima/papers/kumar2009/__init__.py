"""Kumar (2009): a queueing network with correlated routing."""

from optima.checking.paper import Paper, Table
from optima.papers.volumes import in_asor_bulletin

# The delay, the number waiting and the utilisation of each queue.
COLUMNS = tuple(f"{letter}{queue}" for queue in "123" for letter in "WLU")
HEADINGS = {"a": "1/λ", "s1": "1/μ₁", "s2": "1/μ₂", "s3": "1/μ₃", "p1": "p₁", "p2": "p₂"} | {
    f"{letter}{queue}": f"{symbol}{subscript}"
    for letter, symbol in zip("WLU", "WLρ", strict=True)
    for queue, subscript in enumerate("₁₂₃", 1)
}

PAPER = Paper(
    __file__,
    in_asor_bulletin(
        ("Kumar, Rakesh",),
        "An Analysis of a non-Markovian Queuing Network Model with Correlated Allocation using Simulation Technique",
    ),
    topic="Queues fed by a router that sends in bursts",
    models=("correlated-routing",),
    tables=(
        Table("1", "The three queues as the mean time between arrivals varies", ("a",), HEADINGS),
        Table("2", "The three queues as the mean service time of queue 1 varies", ("s1",), HEADINGS),
        Table("3", "The three queues as the mean service time of queue 2 varies", ("s2",), HEADINGS),
        Table("4", "The three queues as the mean service time of queue 3 varies", ("s3",), HEADINGS),
        Table("5", "The three queues as the routing probabilities vary", ("p1", "p2"), HEADINGS),
    ),
    omits={"duration": "How long each simulated run lasted."},
    # There is no worked example. This row has the inputs around which all five tables vary.
    headline=tuple(f"T5-r7-{column}" for column in COLUMNS),
    sentence="The simulated queue lengths and trends fit the network, though our test is weak. Delays after the router "
    "are half a packet's wait, unless meant as averages over all packets.",
    caveat="The largest error takes “delay” in its usual sense, the wait of a packet that joins the queue. If it is "
    "averaged over all the network's packets, nearly all the delays fit. The test of a simulated value is weak: most "
    "slightly wrong numbers pass it too.",
    unchecked={
        "Equations": "The paper has none. Its six numbered assumptions define the model that we solve.",
        "The model may suit Internet, road and hospital traffic": "The paper gives no data on any of them.",
        "Figure 1": "It is missing from our copy.",
    },
)
