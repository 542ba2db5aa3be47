using DslOpt.Recording.Tests;

namespace DslOpt.Generators.Tests;

/// <summary>Quantities, dictionaries, named rows and empty collections. The values are by hand.</summary>
public class DeclarationTests
{
    private const string Source = """
        using UnitsNet;

        [Problem] public partial class Rods
        {
            public Pressure Allowed { get; init; } = Pressure.FromGigapascals(0.2);
            public Length[] Least { get; init; } = [Length.FromCentimeters(1), Length.FromMeters(0.03)];
            [Unit("kN"), Tolerance(10)] public Force Load { get; init; } = Force.FromNewtons(70_000);
            [Variable(MinFrom = nameof(Least), Max = 50, Unit = "mm")] public Length[] Sides { get; set; } = new Length[2];
            [Objective(Unit = "cm²")] public Area Section => Sides[0] * Sides[0] + Sides[1] * Sides[1];
            [Constraint(AtMostFrom = nameof(Allowed), Unit = "MPa")] public IEnumerable<Pressure> Stress => Sides.Select(side => Load / (side * side));
        }

        [Problem] public partial class WrongUnit
        {
            [Variable(1, 2, Unit = "kg")] public Length Side { get; set; }
            [Objective] public double Cost => Side.Meters;
        }

        public enum Crop { Oats, Beans }

        [Problem] public partial class Farm
        {
            public Dictionary<string, double> Most { get; init; } = new() { ["spare"] = 0, ["beans"] = 3, ["oats"] = 8 };
            public Dictionary<string, double> Needs { get; init; } = new() { ["protein"] = 9, ["energy"] = 1 };
            [Variable(Min = 0, MaxFrom = nameof(Most))] public Dictionary<string, double> Kg { get; set; } = new() { ["oats"] = 1, ["beans"] = 2 };
            [Variable] public SortedDictionary<Crop, bool> IsSown { get; } = new() { [Crop.Beans] = false, [Crop.Oats] = false };
            [Objective] public double Cost => Kg.Values.Sum() + IsSown.Count(crop => crop.Value);
            [Constraint(AtLeastFrom = nameof(Needs))] public Dictionary<string, double> Intake =>
                new() { ["energy"] = Kg["oats"], ["protein"] = Kg["oats"] + 2 * Kg["beans"] };
            [Constraint] public IEnumerable<(string Name, bool Holds)> Sown => [("field 1", IsSown[Crop.Oats] || Kg["oats"] <= 0)];
            [Constraint(AtMost = 7)] public IEnumerable<(string Name, double Value)> Large =>
                Kg.Where(crop => crop.Key == "beans" || crop.Value > 5).Select(crop => (crop.Key, crop.Value));
        }

        [Problem] public partial class Simulated
        {
            [Variable(1, 5)] public double Area { get; set; } = 1;
            [Objective] public double Mass => Area;
            [Constraint(AtMost = 5)] public Dictionary<string, double> Stress { get; } = [];
            [Simulation] void Run() { Thread.Yield(); Stress.Clear(); Stress["Chord"] = 5 / Area; Stress["Brace 4"] = 10 / Area; }
        }

        public class Battery { [Variable(0, 1)] public double Share { get; set; } }

        [Problem] public partial class Nothing
        {
            public double[] Curfews { get; init; } = [];
            public string[] Makes { get; init; } = [];
            [Variable(0, 10)] public double[] Stored { get; set; } = [];
            [Variable(From = nameof(Makes))] public string[] Chosen { get; set; } = [];
            [Variable(0, 100)] public double Grid { get; set; }
            [Part] public List<Battery> Batteries { get; } = [];
            [Objective] public double Cost => 0.3 * Grid + Stored.Sum() + Batteries.Sum(battery => battery.Share);
            [Constraint(AtMostFrom = nameof(Curfews))] public double[] Night => [.. Curfews.Select(_ => Grid)];
            [Constraint(AtLeast = 40)] public double Supply => Grid + Stored.Sum();
        }
        """;

    private static readonly System.Reflection.Assembly Assembly = Harness.Load(Source);

    [Fact]
    public void QuantitiesAreBoundedLimitedAndShownInTheirUnits()
    {
        var result = Make("Rods").AsProblem().Solve();

        // 80 kN at 200 MPa need 400 mm², and the second rod rests on its bound.
        Assert.Equal([20, 30], result.Variables.Select(side => Math.Round(side.Value, 4)));
        Assert.Equal(13, result.Objective, 1e-5);
        Assert.Equal(0.02, ((UnitsNet.Length[])((dynamic)result.Best).Sides)[0].Meters, 1e-7);
    }

    [Fact]
    public void AUnitThatDoesNotFitIsRefusedWithThoseThatDo()
    {
        var refusal = Assert.Throws<ArgumentException>(() => Make("WrongUnit").AsProblem());

        Assert.Contains("Side has the Unit \"kg\", which is no unit of Length", refusal.Message);
        Assert.Contains(" mm,", refusal.Message);
    }

    [Fact]
    public void AQuantityNeedsItsUnit() => Assert.Contains("give the Unit", Assert.Single(Harness.Analyze(
        "[Problem] public partial class P { [Variable(1, 2)] public UnitsNet.Length L { get; set; } [Objective] public double C => L.Meters; }"))
        .GetMessage(null));

    [Theory, InlineData(1), InlineData(2)]
    public void DictionariesGoByTheirKeys(int threads)
    {
        dynamic farm = Make("Farm");
        Agreement.CheckWhole(farm);

        var result = ((IProblem)farm).AsProblem().Solve(new() { Threads = threads });

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(["Kg[oats]", "Kg[beans]", "IsSown[Oats]", "IsSown[Beans]"], result.Variables.Select(variable => variable.Name));
        Assert.Equal([3, 3, 1, 0], result.Variables.Select(variable => Math.Round(variable.Value, 6)));
        Assert.Equal(
            [("Intake[protein]", 9), ("Intake[energy]", 3), ("Sown[field 1]", 1), ("Large[beans]", 3)],
            result.Constraints.Select(row => (row.Name, Math.Round(row.Value, 6))));
        Assert.Equal(1, (double)farm.Kg["oats"]);
    }

    [Fact]
    public void AStartIsReadByItsKeys()
    {
        dynamic start = Make("Farm");
        start.Kg = new Dictionary<string, double> { ["beans"] = 2, ["oats"] = 7 };

        Assert.Equal([7, 2, 0, 0], Make("Farm").AsProblem().Snapshot.DesignOf((IProblem)start));
    }

    [Fact]
    public void ASimulationNamesItsRows()
    {
        var result = Make("Simulated").AsProblem().Solve();

        Assert.Equal(2, result.Objective, 1e-6);
        Assert.Equal("Stress[Brace 4]", Assert.Single(result.Constraints, row => row.IsActive).Name);
    }

    [Fact]
    public void AnEmptyCollectionAddsNothing()
    {
        var result = Make("Nothing").AsProblem().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(12, result.Objective, 1e-6);
        Assert.Equal(["Grid", "Supply"], result.Variables.Concat<MemberReport>(result.Constraints).Select(line => line.Name));
    }

    private static IProblem Make(string name) => (IProblem)Activator.CreateInstance(Assembly.GetType(name));
}
