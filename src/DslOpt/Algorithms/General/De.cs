using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Differential evolution, rand/1/bin (Storn and Price).</summary>
public sealed record De : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "de";

    /// <summary>The number of members, at least 4.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <summary>The scale factor of the difference, above 0 and at most 2.</summary>
    public double F { get; init; } = 0.5;

    /// <summary>The crossover rate, from 0 to 1.</summary>
    public double CR { get; init; } = 0.9;

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 4);
        Settings.RequirePositive(nameof(F), F, 2);
        Settings.Require(nameof(CR), CR, 0, 1);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var members = search.Start(PopulationSize);
        var (trials, winners) = (members.CreateCompanions().Trials, new int[PopulationSize]);
        var (mask, donors) = (new CrossoverMask(search, PopulationSize), new DistinctDonors(search.Random, PopulationSize));
        var maker = new TrialMaker(members, trials, mask, donors, F);
        while (search.IsRunning)
        {
            mask.DrawBinomial(CR);
            donors.Draw();
            search.Challenge(members, trials, maker);
            members.Take(search.Winners(trials, members, winners, orTies: true), trials);
        }
    }

    /// <summary>v = x_r1 + F·(x_r2 − x_r3), crossed with the mask.</summary>
    private sealed class TrialMaker(Population members, Population trials, CrossoverMask mask, DistinctDonors donors, double f)
        : ITrialMaker
    {
        [MethodImpl(Jit.Kernel)]
        public void Make(int from, int to)
        {
            ReadOnlySpan<int> r1 = donors.First[..to], r2 = donors.Second[..to], r3 = donors.Third[..to];
            Rows x = members.Rows, u = trials.Rows;
            for (var i = from; (uint)i < (uint)to; i++)
            {
                mask.Cross(i, u[i], x[i], OneDifference.Of(x[r1[i]], f, x[r2[i]], x[r3[i]]));
            }
        }
    }
}
