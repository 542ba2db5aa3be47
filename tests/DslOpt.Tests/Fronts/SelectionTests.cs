using CsCheck;
using DslOpt.Evaluation;
using DslOpt.Pareto;

namespace DslOpt.Tests.Fronts;

public class SelectionTests
{
    private const string Seed = "0N0XIzNsQ0O2";

    [Fact]
    public void LayersAreWhatPeelingOffTheNonDominatedGives() =>
        Gen.Int[2, 3].SelectMany(objectives => Gen.Int[0, 5].Select(value => (double)value).Array[objectives].Array[1, 40]).Sample(
            points =>
            {
                var (left, repeats) = (Candidates(points).DistinctBy(Name).ToList(), new List<Candidate>());
                var layers = Layers.Of(Candidates(points), repeats);
                Assert.Equal(points.Length - left.Count, repeats.Count);
                foreach (var layer in layers)
                {
                    var best = left.FindAll(candidate =>
                        left.Count(other => other.Costs.Zip(candidate.Costs).All(pair => pair.First <= pair.Second)) == 1);
                    Assert.Equal(best.Select(Name).Order(), layer.Select(Name).Order());
                    left.RemoveAll(best.Contains);
                }

                Assert.Empty(left);
            },
            seed: Seed,
            iter: 200,
            threads: 1);

    [Fact]
    public void ACurveOfAnyShapeIsCutToTheCountWithItsEnds() =>
        Gen.Select(Gen.Select(Gen.Int[-9, 2], Gen.Int[-9, 2]).Array[5, 120], Gen.Int[4, 100]).Where((steps, count) => count < steps.Length)
            .Sample(
            (steps, count) =>
            {
                var (x, y) = (0.0, 0.0);
                var curve = Candidates([.. steps.Select(step => new[] { x += Math.Exp(step.Item1), y -= Math.Exp(step.Item2) })]);
                foreach (var picks in new[]
                {
                    EvenPicks.From(curve, count),
                    Thinning.Apply(curve, count),
                    new Algorithms.Nsga2().Thin(curve, count),
                })
                {
                    Assert.Equal((count, curve[0], curve[^1]), (picks.Count, picks[0], picks[^1]));
                    Assert.Equal(curve.Where(picks.Contains), picks);
                }
            },
            seed: Seed,
            iter: 200,
            threads: 1);

    [Fact]
    public void AStraightFrontIsPickedAtEqualSteps() =>
        Assert.Equal([0, 25, 50, 75, 100, 125, 150, 175, 200], EvenPicks
            .From(Candidates([.. Enumerable.Range(0, 201).Select(i => new[] { i, 1e6 * (200 - i) })]), 9).Select(pick => pick.Costs[0]));

    private static string Name(Candidate candidate) => string.Join(' ', candidate.Costs);

    private static List<Candidate> Candidates(double[][] points)
    {
        var model = (points[0].Length == 2 ? new Curve().AsProblem() : new Globe().AsProblem()).Model;
        return [.. points.Select(point =>
        {
            var measurement = new Measurement([]);
            measurement.Succeed(point);
            return new Candidate(model, [], measurement);
        })];
    }
}
