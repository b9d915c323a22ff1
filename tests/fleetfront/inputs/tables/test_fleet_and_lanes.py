import pytest

from fleetfront import read
from tests.fleetfront.input_support import folder, notes, refusal

LANES = {("R", "D"): 50, ("R", "007"): 100, ("D", "007"): 55, ("D", "Q"): 30}


@pytest.mark.parametrize(
    ("text", "fleet"),
    [
        (
            "Truck ID,Type,Payload (kg),l/100km\n1,van,1500,11\n2,rigid,8000,25\n3,van,1500,11\n",
            [("van", 2, 1.5, 0.11), ("rigid", 1, 8, 0.25)],
        ),
        (
            "Plate,capacity_t,km/l\nAB1,8,4\nAB2,8,4\nAB3,20,2.5\n",
            [("8t", 2, 8, 0.25), ("20t", 1, 20, 0.4)],
        ),
        (
            "type,capacity_t,fuel\nvan,1,0.1\nvan,2,0.1\n",
            [("van (1 t, 0.1 l/km)", 1, 1, 0.1), ("van (2 t, 0.1 l/km)", 1, 2, 0.1)],
        ),
        # Two loads for 12.5 t, one for 10 t and two for the DC's 20 t.
        ("id,count,capacity_t,fuel\nbig,Unlimited,10,0.3\n", [("big", 5, 10, 0.3)]),
    ],
)
def test_fleets(tmp_path, text, fleet):
    instance = read(folder(tmp_path, vehicle_types=text))
    assert [tuple(kind.values()) for kind in instance.to_dict()["vehicle_types"]] == fleet


@pytest.mark.parametrize(
    ("text", "km_per_unit"),
    [
        ("from,to,distance_km\nR,D,50\nR,007,100\nD,007,55\nD,Q,30\n", 1),
        ("Origin,Destination,Miles\nr,d,50\nR,007,100\nD,007,55\nD,q,30\n", 1.609344),
        ("from,to,km\nR,D,50\nD,R,51\nR,007,100\nD,007,55\nD,Q,30\nQ,007,9\nQ,R,7\n", 1),
        (",D,007,Q\nR,50,100,-\nD,0,55,30\n", 1),
        ("D,007,Q,\n50,100,-,R\n0,55,30,D\n", 1),
        ("Distances\nmiles;R;D;007;Q;Z\nR;0;50;100;;1\nD;51;0;55;30;1\nQ;7;8;9;0;1\n", 1.609344),
        (",R,D,007,Q\nR,0\nD,50,0\n007,100,55,0\nQ,,30,9,0\n", 1),
    ],
    ids=["long", "miles", "all pairs", "matrix", "labels last", "square", "lower triangle"],
)
def test_distances(tmp_path, text, km_per_unit):
    lanes = read(folder(tmp_path, lanes=text, rdcs="id\nR\n")).lanes
    found = {(lane.origin, lane.destination): lane.distance_km for lane in lanes}
    assert found == pytest.approx({pair: km * km_per_unit for pair, km in LANES.items()})


def test_accents_and_spaces_match_however_they_are_stored(tmp_path):
    rdcs, lanes = "id\nLe Pré\n", "from,to,km\nLe\xa0Pre\u0301,Q,5\n"
    with notes() as said:
        assert read(folder(tmp_path, rdcs=rdcs, lanes=lanes)).lanes[0].origin == "Le Pré"
    assert "no lane leads to 'D', '007'" in said()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,km\nR,7,5\n", "row 2: to is '7': there is no such site"),
        ("from,to,km\nR,Q,5\nR,Q,6\n", "row 3: to is 'Q': row 2 has the same lane"),
        (",D,7,Q\nR,1,2,3\nD,0,2,3\n", "the sites '007' are not in the matrix"),
        (",D,007,Q\nR,1,2,3\nD,0,far,3\n", "row 3: distance is 'far'"),
        ("D,007,Q\nR,1,2,3\nD,0,2,3\n", "empty corner cell"),
        ("a,b,c\n1,2,3\n", "neither the columns from, to"),
    ],
)
def test_bad_distances(tmp_path, text, message):
    assert message in refusal(folder(tmp_path, lanes=text))
