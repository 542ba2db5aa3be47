using System.Collections.Concurrent;
using System.Collections.Immutable;
using DslOpt.Evaluation;

namespace DslOpt.Storage.Tests;

public partial class ChangedModelTests : Scratch
{
    private SolveOptions Vouched => Plain with { Journal = new SqliteJournal(FilePath) { ReuseChangedModel = true } };

    [Fact]
    public void AChangedParameterIsNamedWithBothValues()
    {
        new Bracket().Solve(Journalled);

        Assert.Contains("parameter Load is 2.5 here and 2 in the journal", Refusal(() => new Bracket { Load = 2.5 }.Solve(Journalled)));
    }

    [Fact]
    public void AJournalIsItsOwnersAloneAndHoldsNoTextOfAParameter()
    {
        var licensed = new Licensed();
        licensed.Solve(Journalled);
        var stored = System.Text.Encoding.Latin1.GetString(File.ReadAllBytes(FilePath));

        Assert.All([licensed.Key, licensed.Token.ToString(), licensed.Server.UserInfo], secret => Assert.DoesNotContain(secret, stored));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(FilePath) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        Assert.Contains("parameter Token differs", Refusal(() => new Licensed { Token = Guid.Empty }.Solve(Journalled)));
    }

    [Fact]
    public void ACommentOrAReformatIsNoChange()
    {
        new First.Rod().Solve(Journalled);
        var journal = new SqliteJournal(FilePath);
        new Reformatted.Rod().Solve(Plain with { Journal = journal });

        Assert.Equal(Query("SELECT count(*) FROM evaluations"), journal.Reused);
    }

    [Fact]
    public void ChangedCodeBoundsAndLimitsAreRefusedUntilTheUserVouches()
    {
        new First.Rod().Solve(Journalled);
        var message = Refusal(() => new Edited.Rod().Solve(Journalled));
        var vouched = Vouched;
        new Edited.Rod().Solve(vouched);
        new Edited.Rod().Solve(Journalled);

        Assert.Contains("the code of Area differs; constraint Span is at most 4 here and at most 3 in the journal", message);
        Assert.NotEqual(0, ((SqliteJournal)vouched.Journal).Reused);
        Assert.Contains("variable X is 0 to 9 here and 0 to 2 in the journal", Refusal(() => new Widened.Rod().Solve(Journalled)));
    }

    [Fact]
    public void OtherMembersCannotBeReused()
    {
        new First.Rod().Solve(Journalled);

        Assert.Matches("variable Y is not in the journal.*cannot be reused", Refusal(() => new Extended.Rod().Solve(Vouched)));
    }

    [Fact]
    public void ParametersAreComparedByWhatTheyHold()
    {
        static Func<double> Constant(double value) => () => value;
        Func<double, object>[] makers =
        [
            x => x, x => new[] { 1, x }, x => new[,] { { x } }, x => new List<double[]> { new[] { x } }, x => (1, x), x => Tuple.Create(x),
            x => new Link(x, null),
            x => ImmutableArray.Create(x), x => new ReadOnlyMemory<double>([x]), x => new Dictionary<string, double> { ["a"] = x },
            x => Constant(x),
            x => new string('a', 100) + x, x => new System.Numerics.Complex(0, x), x => new HashSet<double> { x },
            x => Enumerable.Range(0, 20_000).Aggregate(new Link(x, null), (next, _) => new Link(0, next)),
        ];

        Assert.All(makers, make => Assert.Equal(ValueText.Of(make(0.3)), ValueText.Of(make(0.3))));
        Assert.All(makers, make => Assert.NotEqual(ValueText.Of(make(0.3)), ValueText.Of(make(Math.BitIncrement(0.3)))));
    }

    [Fact]
    public void CapacityOrderOfKeysAndCyclesAreNoChange()
    {
        var cycle = new List<object>();
        cycle.Add(cycle);

        Assert.Equal(ValueText.Of(new List<int>(99) { 1 }), ValueText.Of(new List<int> { 1 }));
        Assert.Equal(
            ValueText.Of(new ConcurrentDictionary<int, int>(1, 1) { [1] = 1, [40] = 2 }),
            ValueText.Of(new ConcurrentDictionary<int, int> { [40] = 2, [1] = 1 }));
        Assert.StartsWith("List<Object> #", ValueText.Of(cycle));
    }

    private sealed record Link(double Value, Link Next);

    [Problem]
    private sealed partial class Licensed
    {
        public string Key { get; init; } = "KEY-4711";

        public Guid Token { get; init; } = new("0f8fad5b-d9cb-469f-a165-70867728950e");

        public Uri Server { get; init; } = new("https://user:password@licences.invalid");

        [Variable(0, 2)] public double X { get; set; }

        [Objective] public double Cost => X + Key.Length + Token.Version + Server.Port;
    }

    private static partial class First
    {
        [Problem]
        public sealed partial class Rod
        {
            [Variable(0, 2)] public double X { get; set; }
            [Objective] public double Cost => Area + 1;
            [Constraint(AtMost = 3)] public double Span => 2 * X;
            private double Area => X * X;
        }
    }

    private static partial class Reformatted
    {
        /// <summary>A rod.</summary>
        [Problem]
        public sealed partial class Rod
        {
            [Variable(0, 2, Unit = "m")]
            public double X { get; set; }

            [Objective]
            public double Cost =>
                Area // of the section
                + 1;

            [Constraint(AtMost = 3)] public double Span => 2 /* ends */ * X;

            private double Area => X * X;
        }
    }

    private static partial class Edited
    {
        [Problem]
        public sealed partial class Rod
        {
            [Variable(0, 2)] public double X { get; set; }
            [Objective] public double Cost => Area + 1;
            [Constraint(AtMost = 4)] public double Span => 2 * X;
            private double Area => Math.Pow(X, 2);
        }
    }

    private static partial class Widened
    {
        [Problem]
        public sealed partial class Rod
        {
            [Variable(0, 9)] public double X { get; set; }
            [Objective] public double Cost => X;
        }
    }

    private static partial class Extended
    {
        [Problem]
        public sealed partial class Rod
        {
            [Variable(0, 2)] public double X { get; set; }
            [Variable(0, 2)] public double Y { get; set; }
            [Objective] public double Cost => X + Y;
        }
    }
}
