using DslOpt;
using DslOpt.Storage;
using static System.Math;

namespace Quality;

/// <summary>Ask and tell, with a problem in place of the laboratory.</summary>
internal static class Experiments
{
    private const int MostVariables = 7;
    private const int TrialsPerVariable = 15;
    private const int Batch = 4;
    private const double LostShare = 0.1;

    private enum Answers
    {
        InOrder,

        /// <summary>In any order and without their numbers, and one of each batch only after the next ask.</summary>
        Shuffled,
        Lost,
    }

    /// <summary>The share of runs whose best trial is feasible and within 1 %. The cost and every constraint are measured.</summary>
    public static void Report(string title, IEnumerable<Case> cases, int seeds)
    {
        Console.WriteLine($"{title}\n{"",-20} | size | in order shuffled  lost | slowest ask, s of processor");
        var (totals, runs) = (new int[3], 0);
        foreach (var problem in cases.Where(problem => problem.Design.AsProblem().VariableCount <= MostVariables))
        {
            var (goal, slowest) = ((problem with { Accuracy = 0.01 }).Goal, TimeSpan.Zero);
            var solved = Array.ConvertAll(Enum.GetValues<Answers>(), answers => Enumerable.Range(0, seeds).Count(seed =>
            {
                var (cost, ask) = Run(problem, answers, seed);
                slowest = ask > slowest ? ask : slowest;
                return cost <= goal;
            }));
            (totals, runs) = ([.. totals.Zip(solved, (sum, count) => sum + count)], runs + seeds);
            Console.WriteLine($"{problem.Name,-20} | {problem.Design.AsProblem().VariableCount,4} | {solved[0],8} {solved[1],8} "
                + $"{solved[2],5} | {slowest.TotalSeconds,6:F2}");
        }

        var shares = Array.ConvertAll(totals, total => (double)total / runs);
        Console.WriteLine($"{$"all {runs} runs",-20} |      | {shares[0],8:P0} {shares[1],8:P0} {shares[2],5:P0} |\n");
    }

    /// <summary>How good the predicted best is under noise, and how often its standard error tells the truth.</summary>
    public static void ReportNoisy(int seeds)
    {
        Console.WriteLine("Noise, % | trials | median shortfall, %: best trial  predicted best | truth within two standard errors");
        foreach (var (noise, trials) in ((double, int)[])[(0, 44), (1, 16), (1, 44), (4, 44)])
        {
            var ends = Enumerable.Range(0, seeds).Select(seed => WithJournal(journal =>
            {
                var (lab, random) = (new Reaction().Experiment(journal), new Random(seed));
                lab.Seed = seed;
                for (var made = 0; made < trials; made += Batch)
                {
                    var batch = lab.Ask(Batch).ToList();
                    batch.ForEach(trial => trial.Design.Yield = trial.Design.Truth + (noise * Reaction.Peak / 100 * Normal(random)));
                    lab.Tell(batch);
                }

                return lab.Status();
            })).ToList();
            double Shortfall(Func<ExperimentStatus<Reaction>, Reaction> pick) =>
                Successes.Median(ends.ConvertAll(end => 100 * (1 - (pick(end).Truth / Reaction.Peak))));
            var covered = ends.Count(end => Abs(end.Predicted!.Objective - end.Predicted.Design.Truth) <= 2 * end.Predicted.StandardError);
            Console.WriteLine($"{noise,8} | {trials,6} | {Shortfall(end => end.Best!.Design),31:F2} "
                + $"{Shortfall(end => end.Predicted!.Design),15:F2} | {covered} of {seeds}");
        }
    }

    private static double Normal(Random random) => BlackBox.Normal(random.NextDouble(), random.NextDouble());

    private static T WithJournal<T>(Func<Journal, T> work)
    {
        var folder = Directory.CreateTempSubdirectory("dslopt-");
        try
        {
            return work(new SqliteJournal(Path.Combine(folder.FullName, "trials.db")));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static (double Cost, TimeSpan SlowestAsk) Run(Case problem, Answers answers, int seed) => WithJournal(journal =>
    {
        var (truth, random, slowest) = (new BlackBox(problem.Design), new Random(seed), TimeSpan.Zero);
        var lab = new Bench(truth).Experiment(journal);
        lab.Seed = seed;
        List<Bench> late = [];
        for (var left = TrialsPerVariable * problem.Design.AsProblem().VariableCount; left > 0; left -= Batch)
        {
            var before = Environment.CpuUsage.TotalTime;
            Bench[] made = [.. lab.Ask(Min(Batch, left)).Select(trial => trial.Design)];
            slowest = TimeSpan.FromTicks(Max(slowest.Ticks, (Environment.CpuUsage.TotalTime - before).Ticks));
            random.Shuffle(answers == Answers.Shuffled ? made : []);
            var delayed = answers == Answers.Shuffled && left > Batch ? made.Take(1).ToList() : [];
            var arrived = made.Except(delayed).Concat(late).Where(_ => answers != Answers.Lost || random.NextDouble() >= LostShare)
                .ToLookup(design => design.MeasureWith(truth));
            lab.Tell(arrived[true]);
            lab.TellFailed(arrived[false]);
            late = delayed;
        }

        return (lab.Status().BestSoFar is { IsFeasible: true } best ? best.Objective : double.PositiveInfinity, slowest);
    });
}

/// <summary>A black box's variables, with all its outputs measured.</summary>
[Problem]
internal sealed partial class Bench
{
    private readonly double[] lowestReals, highestReals, highestLevels;

    public Bench(BlackBox box)
    {
        (lowestReals, highestReals, highestLevels) = box.Bounds;
        (Reals, Levels) = (new double[lowestReals.Length], new int[highestLevels.Length]);
        box.Reals = [.. lowestReals.Zip(highestReals, (lowest, highest) => (lowest + highest) / 2)];
        box.Run();
        (Margins, Residuals) = ([.. box.Margins], [.. box.Residuals]);
    }

    [Variable(MinFrom = nameof(lowestReals), MaxFrom = nameof(highestReals))] public double[] Reals { get; set; }
    [Variable(0, 0, MaxFrom = nameof(highestLevels))] public int[] Levels { get; set; }

    [Measured, Objective] public double Cost { get; set; }
    [Measured, Constraint(AtLeast = 0)] public double[] Margins { get; set; }
    [Measured, Constraint(EqualTo = 0, Tolerance = 1)] public double[] Residuals { get; set; }

    /// <returns>Whether every value is finite.</returns>
    public bool MeasureWith(BlackBox box)
    {
        (box.Reals, box.Levels) = (Reals, Levels);
        box.Run();
        (Cost, Residuals) = (box.Cost, box.Residuals);
        Margins = Array.ConvertAll(box.Margins, margin => double.IsPositiveInfinity(margin) ? 1 : margin);
        return double.IsFinite(Cost + Margins.Sum() + Residuals.Sum());
    }
}

/// <summary>A yield with one peak, on a ridge along which heat makes up for time.</summary>
[Problem]
internal sealed partial class Reaction
{
    public const double Peak = 90;

    [Variable(40, 120)] public double Temperature { get; set; }
    [Variable(10, 90)] public double Minutes { get; set; }
    [Variable(0.5, 5)] public double Catalyst { get; set; }

    [Measured, Objective(Goal.Maximize)] public double Yield { get; set; }

    public double Truth => Peak * Exp(-Pow(((Temperature - 95) / 45) + ((Minutes - 35) / 90), 2) - Pow((Minutes - 35) / 60, 2)
        - (Pow(Log(Catalyst / 1.6), 2) / 3));
}
