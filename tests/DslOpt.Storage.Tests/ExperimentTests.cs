using CsCheck;

namespace DslOpt.Storage.Tests;

public sealed class ExperimentTests : Scratch
{
    private Experiment<Glue> Lab => new Glue().Experiment(new SqliteJournal(FilePath));

    [Fact]
    public void TheBestMixtureIsFoundOnDesignsThatCanBeSet()
    {
        for (var round = 0; round < 9; round++)
        {
            var batch = Lab.Ask(4);
            Assert.Equal(4, batch.Count);
            foreach (var glue in batch.Select(trial => trial.Design))
            {
                Assert.Equal(100, glue.Total, 1e-12);
                Assert.True(glue.Cost <= 4.06);
                Assert.All([glue.Resin, glue.Hardener, glue.Filler, glue.Cure], value => Assert.Equal(Math.Round(value, 3), value));
                glue.Measure();
            }

            Lab.Tell(batch.Reverse());
        }

        var status = Lab.Status();
        Assert.InRange(status.BestSoFar.Objective, Glue.Best - 0.02, Glue.Best + 1e-9);
        Assert.Equal(Glue.Best, status.Predicted.Objective, 0.03);
        Assert.True(status.Predicted.IsFeasible);
        Assert.Empty(status.Out);
    }

    [Fact]
    public void TrialsThatAreOutLieApart()
    {
        Lab.Tell(Lab.Ask(8).Select(trial => trial.Design.Measure()));

        var designs = Lab.Ask(4).Concat(Lab.Ask(4)).Select(trial => trial.Design).ToList();

        var distances = designs.SelectMany((one, i) => designs.Take(i).Select(other => new[]
        {
            (one.Resin - other.Resin) / 40, (one.Hardener - other.Hardener) / 30,
            (one.Filler - other.Filler) / 40, (one.Cure - other.Cure) / 100,
        }.Max(Math.Abs)));
        Assert.InRange(distances.Min(), 0.0099, 1);
        Assert.Equal(Enumerable.Range(9, 8), Lab.Status().Out.Select(trial => trial.Number));
    }

    [Fact]
    public void TheOrderOfTellingChangesNothing()
    {
        var told = Lab.Ask(8).Select(trial => trial.Design.Measure()).ToArray();
        string Next(Glue[] order, int split)
        {
            var lab = new Glue().Experiment(new SqliteJournal(Path.Combine(Folder, $"{Guid.NewGuid()}.db")));
            lab.Tell(order[..split]);
            lab.Tell(order);
            using var text = new StringWriter();
            lab.WriteCsv(text, lab.Ask(3));
            return text.ToString();
        }

        var expected = Next(told, 0);
        Gen.Select(Gen.Shuffle(told.ToArray()), Gen.Int[0, 8]).Sample(
            (order, split) => Assert.Equal(expected, Next(order, split)), seed: "0N0XIzNsQ0O2", iter: 4, threads: 1);
    }

    [Fact]
    public void RepeatsChangesStrangersAndFailuresAreAllKept()
    {
        var asked = Lab.Ask(4);
        var (same, near, far) = (asked[0].Design.Measure(), asked[1].Design, asked[2].Design);
        (near.Cure, far.Cure) = (near.Cure + (near.Cure < 130 ? 1 : -1), 250);
        far.Strength = 99;

        Assert.Equal([1, 2, 5], Lab.Tell(same, same, near.Measure()).Stored);
        Assert.Contains("Cure = 250, which is not allowed", Lab.Tell(asked[2]).ToString());
        Lab.TellFailed(asked[3]);
        Assert.Equal(3, Lab.Tell(near, same, same).Known);

        var status = Lab.Status();
        Assert.Equal("Done Done Done Failed Done", string.Join(' ', status.Trials.Select(trial => trial.State)));
        Assert.Equal(Math.Max(same.Strength, near.Strength), status.BestSoFar.Objective, 1e-9);
        Assert.Equal(4, Lab.Ask(4).Count);
    }

    [Fact]
    public void AWithdrawnTrialCountsForNothingAndDoesNotComeBack()
    {
        var (wrong, right) = Lab.Ask(2) is [var first, var second] ? (first.Design, second.Design.Measure()) : default;
        wrong.Strength = 1000;
        Lab.Tell(wrong, right);

        Lab.Withdraw(1);

        Assert.Contains("stays withdrawn", Lab.Tell(wrong, right).ToString());
        Assert.Equal(2, Lab.Status().Best.Number);
        Assert.Contains("no trial 7", Assert.Throws<ArgumentException>(() => Lab.Withdraw(2, 7)).Message);
        Assert.Equal(2, Lab.Status().Best.Number);
    }

    [Fact]
    public void ATellIsStoredWholeOrNotAtAll()
    {
        var asked = Lab.Ask(2);
        asked[0].Design.Measure();
        var many = Enumerable.Range(0, 2000).Select(i => new Glue { Resin = 50, Hardener = 25, Filler = 25, Cure = 100 + (i / 50.0) });
        var small = new Glue().Experiment(new SqliteJournal(FilePath) { MaxPages = 12 });

        Assert.Contains("Trial 2: Strength is NaN", Assert.Throws<ArgumentException>(() => Lab.Tell(asked)).Message);
        Assert.Contains("is full", Assert.Throws<JournalException>(() => small.Tell(many.Prepend(asked[0].Design))).Message);

        Assert.Equal([TrialState.Out, TrialState.Out], Lab.Status().Trials.Select(trial => trial.State));
    }

    [Fact]
    public void TrialsJoinAJournalOfFormatOneAndAreGuardedThere()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Stored", "format-1.db"), FilePath);
        var evaluations = Query("SELECT count(*) FROM evaluations");

        Lab.Tell(Lab.Ask(2)[0].Design.Measure());

        Assert.Equal([evaluations, 1L], [Query("SELECT count(*) FROM evaluations"), Query("PRAGMA user_version")]);
        Assert.Equal(1L, Query("SELECT count(*) FROM trials WHERE state = 'done' AND Strength IS NOT NULL"));
        Assert.Equal(2, new Glue { Budget = 5 }.Experiment(new SqliteJournal(FilePath)).Status().Trials.Count);
        Assert.Contains("other variables", Refusal(() => new Blend().Experiment(new SqliteJournal(FilePath)).Ask(1)));
        Query("UPDATE trials SET state = 'done'");
        Assert.Contains("row 2 of trials", Refusal(() => Lab.Status()));
    }

    /// <summary>The mean of 16 repeats that scatter by 1 has a standard error of a quarter, and neighbours can only lessen it.</summary>
    [Fact]
    public void ThePredictionAveragesNoiseOut()
    {
        var (lab, random) = (new Dose().Experiment(new SqliteJournal(FilePath)), new Random(1));
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

        lab.Tell(Enumerable.Range(0, 80).Select(i => 2.5 * (i % 5)).Select(x => new Dose { X = x, Y = Math.Pow(x - 5, 2) + Normal() }));

        var status = lab.Status();
        Assert.InRange(status.BestSoFar.Objective, -4, -1);
        Assert.InRange(status.Predicted.StandardError, 0.1, 0.4);
        Assert.Equal(0, status.Predicted.Objective, 3 * status.Predicted.StandardError);
        Assert.Equal(5, status.Predicted.Design.X, 0.2);
    }

    /// <summary>Only the second solvent reaches the viscosity, at a share of 0.4 and with one pass.</summary>
    [Fact]
    public void MembersComputeWithMeasuredValuesOfAnyKind()
    {
        var lab = new Blend().Experiment(new SqliteJournal(FilePath));
        for (var round = 0; round < 8; round++)
        {
            lab.Tell(lab.Ask(4).Select(trial => trial.Design.Measure()));
        }

        var best = lab.Status().Best.Design;
        Assert.Equal((Solvent.Ethanol, 1), (best.Solvent, best.Passes));
        Assert.Equal(0.4, best.Share, 0.005);
    }

    /// <summary>The shortest way round a volume of 1,000 is a cube's, with sides of 10.</summary>
    [Fact]
    public void ACurvedEqualityHoldsAtEveryTrial()
    {
        var lab = new Crate().Experiment(new SqliteJournal(FilePath));
        for (var round = 0; round < 7; round++)
        {
            var batch = lab.Ask(4).Select(trial => trial.Design).ToList();
            Assert.Equal(4, batch.Count);
            Assert.All(batch, crate => Assert.Equal(1000, crate.Volume, 1e-6));
            batch.ForEach(crate => crate.Girth = crate.Sides.Sum());
            lab.Tell(batch);
        }

        Assert.Equal(30, lab.Status().BestSoFar.Objective, 0.03);
    }

    [Fact]
    public void ASmallSpaceRunsOut()
    {
        var lab = new Switches().Experiment(new SqliteJournal(FilePath));

        Assert.Equal([3, 0], [lab.Ask(10).Count, lab.Ask(1).Count]);
    }

    [Fact]
    public void EachWrongVerbNamesTheCure()
    {
        var journal = new SqliteJournal(FilePath);

        Assert.Contains("Use ask and tell", Assert.Throws<InvalidOperationException>(() => new Glue().Solve()).Message);
        Assert.Contains("Use ask and tell", Assert.Throws<NotSupportedException>(() => new Glue().Export(FilePath + ".nl")).Message);
        Assert.Contains("[Measured], or solve it", Assert.Throws<ArgumentException>(() => new Driven().Experiment(journal)).Message);
        Assert.Contains("Cost", Assert.Throws<InvalidOperationException>(() => new Glue { Budget = 1 }.Experiment(journal).Ask(1)).Message);
    }

    [Fact]
    public void CheckTakesTheInstancesMeasuredValues()
    {
        var report = new Glue { Resin = 50, Hardener = 20, Filler = 30, Cure = 100, Strength = 7 }.Check();

        Assert.Equal((true, 7, 4), (report.IsFeasible, report.Objective, report.Variables.Count));
    }
}

[Problem]
internal sealed partial class Glue
{
    /// <summary>The budget allows 76.5 % of resin and hardener, so each lies 4.25 below its own best.</summary>
    public const double Best = 30 - (2 * 4.25 * 4.25 / 50);

    public double Budget { get; init; } = 4.06;

    [Variable(30, 70)] public double Resin { get; set; }
    [Variable(10, 40)] public double Hardener { get; set; }
    [Variable(0, 40)] public double Filler { get; set; }
    [Variable(80, 180)] public double Cure { get; set; }

    [Measured, Objective(Goal.Maximize)] public double Strength { get; set; }

    [Constraint(EqualTo = 100)] public double Total => Resin + Hardener + Filler;
    [Constraint(AtMostFrom = nameof(Budget))] public double Cost => (0.05 * (Resin + Hardener)) + (0.01 * Filler);

    public Glue Measure()
    {
        Strength = 30 - (Math.Pow(Resin - 60, 2) / 50) - (Math.Pow(Hardener - 25, 2) / 50) - (Math.Pow(Cure - 140, 2) / 500);
        return this;
    }
}

[Problem]
internal sealed partial class Dose
{
    [Variable(0, 10)] public double X { get; set; }

    [Measured, Objective] public double Y { get; set; }
}

internal enum Solvent
{
    Water,
    Ethanol,
}

[Problem]
internal sealed partial class Blend
{
    [Measured] private float viscosity;

    [Variable] public Solvent Solvent { get; set; }
    [Variable(1, 4)] public int Passes { get; set; }
    [Variable(0, 1)] public float Share { get; set; }

    [Measured] public int Lumps { get; private set; }
    [Measured] public decimal[] Residues { get; } = new decimal[2];

    [Objective] public double Cost => Math.Abs(viscosity - 14) + (0.1 * Passes);
    [Constraint] public bool IsSmooth => Lumps <= 6 && Residues.Sum() < 3;

    public Blend Measure()
    {
        viscosity = Solvent == Solvent.Ethanol ? 10 + (10 * Share) : 5 + (5 * Share);
        (Lumps, Residues[0], Residues[1]) = (6 - Passes, (decimal)Share, 1);
        return this;
    }
}

[Problem]
internal sealed partial class Switches
{
    [Variable] public bool A { get; set; }
    [Variable] public bool B { get; set; }

    [Measured, Objective] public double Y { get; set; }

    [Constraint] public bool NotBoth => !(A && B);
}

[Problem]
internal sealed partial class Crate
{
    [Variable(2, 70, Count = 3, Scale = Scale.Log)] public double[] Sides { get; set; } = [];

    [Measured, Objective] public double Girth { get; set; }

    [Constraint(EqualTo = 1000)] public double Volume => Sides[0] * Sides[1] * Sides[2];
}
