using System.Runtime.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Monkey king evolution (Meng and Pan), as Nadimi-Shahraki et al. describe it in the MMKE paper.</summary>
public sealed record Mke : Algorithm
{
    /// <summary>The settings behind the paper's tables. Use them with <see cref="BoundsHandling.Midpoint"/>.</summary>
    public static Mke Published => new() { PrintedMask = true };

    /// <inheritdoc/>
    public override string Name => "mke";

    /// <summary>The number of members, at least 3.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <summary>The fluctuation coefficient, above 0 and at most 2.</summary>
    public double FC { get; init; } = 0.7;

    /// <inheritdoc cref="Mmke.PrintedMask"/>
    public bool PrintedMask { get; init; }

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize, 3);
        Settings.RequirePositive(nameof(FC), FC, 2);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search) =>
        Evolve(search, PopulationSize, FC, PrintedMask ? TriangularMask.Printed : TriangularMask.Practical, (r1, r2) =>
        {
            for (var i = 0; i < r1.Length; i++)
            {
                r1[i] = search.Random.NextOther(r1.Length, i);
                r2[i] = search.Random.NextOther(r1.Length, i, r1[i]);
            }
        });

    /// <summary>The loop of MKE and QUATRE. The donors start as the identity permutation.</summary>
    internal static void Evolve(Search search, int size, double fc, TriangularMask kind, Action<int[], int[]> drawDonors)
    {
        var members = search.Start(size);
        var (trials, mask) = (members.CreateCompanions().Trials, new CrossoverMask(search, size));
        int[] r1 = [.. Enumerable.Range(0, size)], r2 = [.. r1], winners = new int[size];
        var maker = new TrialMaker(members, trials, mask, r1, r2, fc);
        while (search.IsRunning)
        {
            mask.DrawTriangular(size, kind);
            drawDonors(r1, r2);
            maker.Best = search.IndexOfBest(members);
            search.Challenge(members, trials, maker);
            members.Take(search.Winners(trials, members, winners), trials);
        }
    }

    /// <summary>v = x_best + FC·(x_r1 − x_r2), crossed with the mask.</summary>
    private sealed class TrialMaker(Population members, Population trials, CrossoverMask mask, int[] r1, int[] r2, double fc) : ITrialMaker
    {
        public int Best { get; set; }

        [MethodImpl(Jit.Kernel)]
        public void Make(int from, int to)
        {
            Rows x = members.Rows, u = trials.Rows;
            for (var i = from; i < to; i++)
            {
                mask.Cross(i, u[i], x[i], OneDifference.Of(x[Best], fc, x[r1[i]], x[r2[i]]));
            }
        }
    }
}
