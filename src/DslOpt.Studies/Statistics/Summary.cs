using MathNet.Numerics.Statistics;

namespace DslOpt.Studies;

/// <summary>
/// One algorithm's runs on one problem. Best, mean, median, worst and deviation are of <see cref="StudyRun.Value"/> over the
/// feasible runs alone, and NaN if there is none; <see cref="FeasibleRate"/> tells whether any were left out.
/// </summary>
public sealed class Summary
{
    /// <summary>Lower is better. It is the same for means that tie.</summary>
    private double rankedMean;

    internal Summary(IReadOnlyList<StudyRun> runs)
    {
        Runs = runs;
        Values = [.. runs.Where(run => run.Counts).Select(run => run.Value)];
        Array.Sort(Values);

        // Scaling by a power of two is exact, and keeps the squares of 1e-200 and the sums of 1e308 in range.
        var exponent = Values.Select(Math.Abs).DefaultIfEmpty().Max() is > 0 and var largest ? Math.ILogB(largest) : 0;
        var scaled = Array.ConvertAll(Values, value => Math.ScaleB(value, -exponent));
        Mean = Math.ScaleB(ArrayStatistics.Mean(scaled), exponent);
        Median = Math.ScaleB(SortedArrayStatistics.Median(scaled), exponent);
        Deviation = Values is [var least, .., var most] && least == most
            ? 0
            : Math.ScaleB(ArrayStatistics.StandardDeviation(scaled), exponent);
        (Best, Worst) = Values.Length == 0 ? (double.NaN, double.NaN) : Sign > 0 ? (Values[0], Values[^1]) : (Values[^1], Values[0]);
        rankedMean = Sign * Mean;
    }

    /// <summary>The algorithm's name.</summary>
    public string Algorithm => Runs[0].Algorithm;

    /// <summary>The problem's name.</summary>
    public string Problem => Runs[0].Problem;

    /// <summary>All the runs, feasible or not.</summary>
    public IReadOnlyList<StudyRun> Runs { get; }

    /// <summary>The best value.</summary>
    public double Best { get; }

    /// <summary>The mean value.</summary>
    public double Mean { get; }

    /// <summary>The median value.</summary>
    public double Median { get; }

    /// <summary>The worst value.</summary>
    public double Worst { get; }

    /// <summary>The sample standard deviation; NaN for one run.</summary>
    public double Deviation { get; }

    /// <summary>The share of runs that ended feasible with a finite value, from 0 to 1.</summary>
    public double FeasibleRate => (double)Values.Length / Runs.Count;

    /// <summary>The share of all runs that came within the tolerance of the optimum; null if that is not known.</summary>
    public double? SuccessRate => Runs[0].Optimum is null ? null : (double)Values.Count(value => value <= 0) / Runs.Count;

    /// <summary>The mean over the runs that reached the target; null if none did.</summary>
    public double? EvaluationsToTarget => Runs.Average(run => run.EvaluationsToTarget);

    /// <summary>The values that count, in ascending order.</summary>
    internal double[] Values { get; }

    internal double Sign => Runs[0].Sign;

    internal double Resolution => Runs[0].Optimum is null ? Runs[0].Resolution : 0;

    /// <summary>
    /// Lower is better: the share of infeasible runs, and then the mean. With no feasible run, the share
    /// with no value and then the violation.
    /// </summary>
    internal (double Infeasible, double Lost, double Amount) Standing => Values.Length > 0
        ? (1 - FeasibleRate, 0, rankedMean)
        : (1, (double)Runs.Count(run => run.Standing.Tier == 2) / Runs.Count, Runs.Average(run => run.Standing.Amount));

    /// <summary>
    /// The rank-sum test of these runs against another's, infeasible runs ranking behind feasible ones.
    /// Direction -1 means that these are better.
    /// </summary>
    public WilcoxonResult CompareWith(Summary other)
    {
        ArgumentNullException.ThrowIfNull(other);
        (int Tier, double Amount)[] standings = [.. Runs.Concat(other.Runs).Select(run => run.Standing)];
        var levels = Ranks.Level(
            Array.ConvertAll(standings, run => run.Tier == 0 ? run.Amount : double.NaN), Math.Max(Resolution, other.Resolution));
        for (var i = 0; i < standings.Length; i++)
        {
            standings[i].Amount = standings[i].Tier == 0 ? levels[i] : standings[i].Amount;
        }

        var ranks = Ranks.Of(standings).Ranks;
        return RankTests.RankSum(ranks[..Runs.Count], ranks[Runs.Count..]);
    }

    /// <summary>Lets the means of one problem tie within its resolution.</summary>
    internal static void Level(Summary[] row)
    {
        var levels = Ranks.Level(Array.ConvertAll(row, cell => cell.rankedMean), row[0].Resolution);
        for (var i = 0; i < row.Length; i++)
        {
            row[i].rankedMean = levels[i];
        }
    }
}
