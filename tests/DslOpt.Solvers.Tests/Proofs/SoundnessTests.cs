using DslOpt.Proving;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>
/// No bound may pass a design that enumeration or dense sampling finds. DSLOPT_MODELS asks for more models than the default.
/// </summary>
public sealed class SoundnessTests
{
    private const long Steps = 1_500_000;

    private static readonly int Models = int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_MODELS"), out var count) ? count : 1500;

    /// <summary>Rare kinds: a bound that underflows, a range past the poles of Atanh, and a NaN rounded on a side not taken.</summary>
    private static readonly int[] RareSeeds = [-12176, 12916, 13246, 30098, 31981, 39046];

    [Fact]
    public void NoBoundPassesAFeasibleDesignOfARandomModel()
    {
        var faults = new List<string>();
        var (feasible, closed) = (0, 0);
        int[] firstOfKinds = [-Models / 5, RandomModel.FirstWithPairs, RandomModel.FirstOfPlans];
        var seeds = Enumerable.Range(0, Models).Concat(firstOfKinds.SelectMany(first => Enumerable.Range(first, Models / 5)));
        foreach (var seed in seeds.Concat(RareSeeds).TakeWhile(_ => faults.Count < 6))
        {
            var model = new RandomModel(seed);
            var design = model.BestByBruteForce();
            var best = model.CostOf(design);
            if (double.IsInfinity(best))
            {
                continue;
            }

            // From nothing; from a design that is a little too costly and is never bettered; and with no room for open parts.
            var runnerUp = model.CostsMet.Where(cost => cost > best + (1e-5 * Math.Abs(best)) + 1e-7).Min();
            List<Designs> runs = [new(model), new(model) { BestCost = runnerUp, IsDeaf = true }, new(model) { IsDeaf = true }];

            // A discrete one also from that design, by going through what the first parts leave.
            runs.AddRange(model.Axes.All(axis => axis.IsDiscrete) ? [new(model) { BestCost = runnerUp }] : []);
            for (var kind = 0; kind < runs.Count; kind++)
            {
                var goal = new ProofGoal(1e-6, 1, seed) { MostParts = kind == 2 ? 2 : null, Enumerates = seed % 2 == 0 };
                var tree = new BranchAndBound(model.Model, model.Recorded, runs[kind], goal);
                tree.Advance(kind == 3 ? Steps / 1000 : Steps, Steps);
                if (kind == 3 && tree.StepsToEnumerate <= Steps)
                {
                    tree.EnumerateRest();
                }

                var known = Math.Min(best, runs[kind].Cheapest);
                if (!(tree.Bound <= known))
                {
                    faults.Add($"Seed {seed}, run {kind}: bound {tree.Bound} passes {known} at {string.Join(", ", design)}\n{model}");
                    break;
                }

                closed += kind == 0 && tree.Bound >= best - (1e-4 * (1 + Math.Abs(best))) ? 1 : 0;
            }

            feasible++;
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults));

        // Bounds of −∞ would be sound too.
        Assert.InRange(closed, 0.75 * feasible, feasible);
    }

    private sealed class Designs(RandomModel model) : IDesigns
    {
        public double BestCost { get; set; } = double.PositiveInfinity;

        public double[] BestDesign { get; private set; } = model.Witness;

        public bool IsInterrupted => false;

        /// <summary>Its budget is spent, so it takes no better design.</summary>
        public bool IsDeaf { get; init; }

        public double Cheapest { get; private set; } = double.PositiveInfinity;

        public bool Evaluate(double[] design)
        {
            Assert.All(design.Zip(model.Axes), slot => Assert.True(slot.Second.Allows(slot.First)));
            var cost = model.CostOf(design);
            Cheapest = Math.Min(Cheapest, cost);
            if (cost < BestCost && !IsDeaf)
            {
                BestCost = cost;
                BestDesign = [.. design];
            }

            return !IsDeaf;
        }

        public long Descend(double[] design) => 1;
    }
}
