namespace DslOpt.Solvers.Tests;

/// <summary>The notes on a design that fails name the same lines as its table does.</summary>
public partial class ConflictTests
{
    [Fact]
    public void NamedRowsKeepTheirNames()
    {
        var result = new Diet().Solve();

        Assert.Contains("Needs[protein] fails", result.Notes[^2]);
        Assert.Contains("meets Needs[protein], Rules[small] together", result.Notes[^1]);
    }

    [Fact]
    public void ElementsAreCountedWithoutThoseThatTheDesignLacks()
    {
        var result = new Filtered().Solve();

        Assert.Equal(["Gaps[0]", "Gaps[2]"], result.Constraints.Where(line => line.IsInConflict).Select(line => line.Name));
        Assert.DoesNotContain("Gaps[3]", result.ToString());
        Assert.Contains("meets Gaps[0], Gaps[2] together", result.Notes[^1]);
    }

    [Fact]
    public void NamedRowsKeepTheirNamesUnderTolerances()
    {
        var result = new Pin().Solve();

        Assert.Contains(result.Notes, note => note.StartsWith("Fit[thin] fails", StringComparison.Ordinal));
        Assert.Contains("meets Fit[thin], Fit[thick] together", result.Notes[^1]);
    }

    [Fact]
    public void ARowThatNoPointOfTheTolerancesHasIsNotShown() =>
        Assert.Equal(["Fit[thin]"], new OptionalRow().Solve().Constraints.Select(line => line.Name));

    [Fact]
    public void RowsOfASimulationKeepTheirNamesUnderTolerances() =>
        Assert.Equal(["Fit[thin]", "Fit[thick]"], new SimulatedPin().Solve().Constraints.Select(line => line.Name));

    /// <summary>The least violation is at X = 1, where Compact holds with room. Strong alone could be met from X = 9 on.</summary>
    [Fact]
    public void AllOfAProvedConflictIsMarked()
    {
        var result = new TwoWells().Solve();

        Assert.True(result.IsProvedInfeasible);
        Assert.Equal(1, result.Best.X, 1e-3);
        Assert.Equal([true, true, false], result.Constraints.Select(line => line.IsInConflict));
    }

    [Problem]
    public partial class Diet
    {
        [Variable(0, 4)] public Dictionary<string, double> Kg { get; set; } = new() { ["oats"] = 1, ["milk"] = 1 };
        [Objective] public double Cost => Kg["oats"] + (2 * Kg["milk"]);

        [Constraint(AtLeast = 0)]
        public Dictionary<string, double> Needs => new() { ["fat"] = Kg["milk"] - 0.5, ["protein"] = Kg["oats"] + Kg["milk"] - 6 };

        [Constraint]
        public IEnumerable<(string Name, bool Holds)> Rules => [("light", Kg["oats"] < 100), ("small", Kg["oats"] + Kg["milk"] <= 5)];
    }

    [Problem]
    public partial class Filtered
    {
        [Variable(0, 4)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint] public IEnumerable<double> Gaps => new[] { X - 9, X - 1, X - 8, 2 - X }.Where((_, i) => i > 0 || X > 3.9);
    }

    [Problem]
    public partial class Pin
    {
        [Variable(0, 4), Tolerance(0.1)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint] public Dictionary<string, double> Fit => new() { ["idle"] = X - 9, ["thin"] = 2 - X, ["thick"] = 2 * (X - 2.1) };
    }

    [Problem]
    public partial class OptionalRow
    {
        [Variable(0, 4), Tolerance(0.1)] public double X { get; set; }
        [Objective] public double Cost => X;

        [Constraint]
        public IEnumerable<(string Name, double Value)> Fit =>
            new[] { ("thick", X - 3.5), ("thin", 2 - X) }.Where((_, i) => i > 0 || X > 3);
    }

    [Problem]
    public partial class SimulatedPin
    {
        [Variable(0, 4), Tolerance(0.1)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint] public Dictionary<string, double> Fit { get; private set; } = [];

        [Simulation]
        public void Measure() => Fit = new() { ["thin"] = Unreadable.Pass(2 - X), ["thick"] = X - 3 };
    }

    [Problem]
    public partial class TwoWells
    {
        [Variable(0, 10)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint] public double Strong => Math.Min(0.5 + ((X - 1) * (X - 1)), 9 - X);
        [Constraint(AtMost = 10)] public double Compact => 2 * X;
        [Constraint(AtMost = 50)] public double Light => 3 * X;
    }
}
