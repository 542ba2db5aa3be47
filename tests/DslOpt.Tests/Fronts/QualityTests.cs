using CsCheck;

namespace DslOpt.Tests.Fronts;

public class QualityTests
{
    [Fact]
    public void HypervolumeMatchesCasesWorkedOnPaper()
    {
        // A staircase of 3 + 2 + 1, with a repeat, a dominated point and one beyond the reference.
        Assert.Equal(6, FrontQuality.Hypervolume([[1, 3], [2, 2], [3, 1], [2, 2], [3, 3], [0, 5]], [4, 4]));

        // Three boxes of 4; each pair shares 2, and all share 1.
        Assert.Equal(12 - 6 + 1, FrontQuality.Hypervolume([[1, 0, 0], [0, 1, 0], [0, 0, 1]], [2, 2, 2]));

        // The cube of side 2 without the unit cube at the origin.
        Assert.Equal(31, FrontQuality.Hypervolume(
            [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]], [2, 2, 2, 2, 2]));
        Assert.Equal(3, FrontQuality.Hypervolume([[-1], [1]], [2]));
        Assert.Equal(0, FrontQuality.Hypervolume([], [1, 1]));
    }

    [Fact]
    public void HypervolumeOnAGridIsTheNumberOfCellsDominated() =>
        Gen.Int[2, 5].SelectMany(objectives => Gen.Int[0, 4].Select(value => (double)value).Array[objectives].Array[1, 12]).Sample(
            points =>
            {
                var objectives = points[0].Length;
                var cells = Enumerable.Range(0, 1 << (2 * objectives))
                    .Count(cell => points.Any(point => point.Index().All(side => side.Item <= ((cell >> (2 * side.Index)) & 3))));
                return FrontQuality.Hypervolume(points, [.. Enumerable.Repeat(4.0, objectives)]) == cells;
            },
            seed: "0N0XIzNsQ0O2",
            iter: 200,
            threads: 1);

    [Fact]
    public void IgdIsTheMeanDistanceFromTheKnownFront()
    {
        Assert.Equal((0 + 5 + 1) / 3.0, FrontQuality.Igd([[0, 0], [20, 1]], [[0, 0], [3, 4], [20, 0]]));
        Assert.Equal(double.PositiveInfinity, FrontQuality.Igd([], [[0, 0]]));
    }

    [Fact]
    public void BadPointsAreNamed()
    {
        Assert.Contains(
            "Point 1 of points is (NaN, 0)",
            Assert.Throws<ArgumentException>(() => FrontQuality.Hypervolume([[0, 0], [double.NaN, 0]], [1, 1])).Message);
        Assert.Contains(
            "has 3 values; it must have 2", Assert.Throws<ArgumentException>(() => FrontQuality.Hypervolume([[0, 0, 0]], [1, 1])).Message);
        Assert.Contains("no points", Assert.Throws<ArgumentException>(() => FrontQuality.Igd([[0, 0]], [])).Message);
        Assert.Contains("must have 2", Assert.Throws<ArgumentException>(() => new Frozen().SolvePareto().Hypervolume(1)).Message);
    }
}
