using System.Collections.Immutable;

namespace DslOpt.Recording.Tests.SetAside;

[Problem]
public partial class Knapsack
{
    private readonly List<Item> items =
    [
        new() { Name = "map", Weight = 9, Value = 150 }, new() { Name = "water", Weight = 153, Value = 200 },
        new() { Name = "tin", Weight = 68, Value = 45 }, new() { Name = "cheese", Weight = 23, Value = 30 },
        new() { Name = "camera", Weight = 32, Value = 30 }, new() { Name = "coat", Weight = 43, Value = 75 },
        new() { Name = "apple", Weight = 39, Value = 40 }, new() { Name = "glucose", Weight = 15, Value = 60 },
    ];

    [Variable(Count = 8)] public bool[] Take { get; set; }

    [Objective(Goal.Maximize)] public int Value => Packed.Sum(item => item.Value);
    [Constraint] public bool Fits => Packed.Select(item => item.Weight).Sum() <= 250;
    [Constraint] public bool HasDrink => Packed.Any(item => item.Name is "water" or "apple");

    private IEnumerable<Item> Packed => items.Where((_, index) => Take[index]);

    private sealed class Item
    {
        public string Name { get; init; }
        public int Weight { get; init; }
        public int Value { get; init; }
    }
}

[Problem]
public partial class Diet
{
    private static readonly Dictionary<string, Dictionary<string, double>> Foods = new()
    {
        ["oats"] = new() { ["cost"] = 0.3, ["energy"] = 110, ["protein"] = 4, ["calcium"] = 2 },
        ["eggs"] = new() { ["cost"] = 1.3, ["energy"] = 160, ["protein"] = 13, ["calcium"] = 54 },
        ["milk"] = new() { ["cost"] = 0.9, ["energy"] = 160, ["protein"] = 8, ["calcium"] = 285 },
        ["pie"] = new() { ["cost"] = 2.0, ["energy"] = 420, ["protein"] = 4, ["calcium"] = 22 },
    };

    private static readonly string[] Nutrients = ["energy", "protein", "calcium"];
    private static readonly double[] Needs = [2000, 55, 800];

    [Variable(0, 6)] public double[] Servings { get; set; } = new double[Foods.Count];

    [Objective] public double Cost => Total("cost");
    [Constraint(AtLeastFrom = nameof(Needs))] public IEnumerable<double> Intake => Nutrients.Select(Total);

    private double Total(string key)
    {
        var (sum, i) = (0.0, 0);
        foreach (var food in Foods.Values)
        {
            sum += (food.TryGetValue(key, out var amount) ? amount : 0) * Servings[i++];
        }

        return sum;
    }
}

[Problem]
public partial class Portfolio
{
    private static readonly double[][] Returns =
    [
        [0.05, 0.11, -0.03, 0.08, 0.02], [0.02, 0.01, 0.03, 0.02, 0.025], [0.15, -0.08, 0.12, 0.2, -0.02],
    ];

    [Variable(0, 1)] public double[] Weights { get; set; } = new double[3];

    [Objective]
    public double Risk => Math.Sqrt(
        (from i in Enumerable.Range(0, 3) from j in Enumerable.Range(0, 3) select Weights[i] * Weights[j] * Covariance(i, j)).Sum());

    [Constraint(EqualTo = 1)] public double Invested => Weights.Sum();
    [Constraint(AtLeast = 0.05)] public double Gain => Returns.Select(row => row.Average()).Zip(Weights, (r, w) => r * w).Sum();

    private static double Covariance(int i, int j)
    {
        double a = Returns[i].Average(), b = Returns[j].Average();
        return Returns[i].Zip(Returns[j], (x, y) => (x - a) * (y - b)).Sum() / (Returns[i].Length - 1);
    }
}

[Problem]
public partial class MachineLoading
{
    private static readonly ImmutableArray<int> Minutes = [14, 9, 21, 7, 12, 17, 5];

    [Variable(0, 2)] public int[] Machine { get; set; } = new int[Minutes.Length];

    [Objective]
    public int Makespan()
    {
        var load = new int[3];
        for (var job = 0; job < Minutes.Length; job++)
        {
            load[Machine[job]] += Minutes[job];
        }

        return load.Max();
    }
}

[Problem]
public partial class DeliveryRound
{
    private static readonly Stop[] Stops = [new(0, 0), new(4, 1), new(7, 5), new(2, 8), new(-3, 6), new(5, -3), new(1, 4)];

    [Variable(Permutation = true)] public int[] Route { get; set; } = new int[Stops.Length];

    [Objective] public double Length => Route.Zip(Route.Skip(1).Append(Route[0]), (a, b) => Stops[a].To(Stops[b])).Sum();

    private readonly record struct Stop(double X, double Y)
    {
        public double To(Stop other) => Math.Sqrt(((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)));
    }
}

[Problem]
public partial class NurseRoster
{
    private static readonly Dictionary<DayOfWeek, int> Needed = new()
    {
        [DayOfWeek.Monday] = 17,
        [DayOfWeek.Tuesday] = 13,
        [DayOfWeek.Wednesday] = 15,
        [DayOfWeek.Thursday] = 19,
        [DayOfWeek.Friday] = 14,
        [DayOfWeek.Saturday] = 16,
        [DayOfWeek.Sunday] = 11,
    };

    [Variable(0, 20, Count = 7)] public int[] Starting { get; set; }

    [Objective] public int Staff => Starting.Sum();

    [Constraint]
    public bool Covered => Enum.GetValues<DayOfWeek>()
        .All(day => Enumerable.Range(0, 5).Sum(back => Starting[((int)day - back + 7) % 7]) >= Needed[day]);
}

[Problem]
public partial class ProductionPlan
{
    private static readonly (DateOnly Month, double Demand)[] Orders =
        [(new(2025, 1, 1), 80), (new(2025, 2, 1), 140), (new(2025, 3, 1), 190), (new(2025, 4, 1), 90)];

    [Variable(0, 200, Count = 4)] public double[] Made { get; set; }

    [Objective] public double Cost => Made.Sum(Tariff) + (1.5 * Stock().Sum());

    [Constraint(AtLeast = 0)]
    public IEnumerable<double> Stock()
    {
        var stock = 10.0;
        foreach (var (index, order) in Orders.Index())
        {
            stock += Made[index] - (order.Demand * DateTime.DaysInMonth(order.Month.Year, order.Month.Month) / 30);
            yield return stock;
        }
    }

    private static double Tariff(double units) => units switch
    {
        <= 100 => 10 * units,
        <= 150 => 1000 + (12 * (units - 100)),
        _ => 1600 + (17 * (units - 150)),
    };
}

[Problem]
public partial class LoanSplit
{
    [Variable(0, 100_000)] public decimal Fixed { get; set; }

    [Objective]
    public decimal Interest => (Fixed * 0.04m) + ((100_000m - Fixed) * (0.02m + ((100_000m - Fixed) / 5_000_000m)));
}

[Problem]
public partial class Warehouses
{
    private static readonly (string Region, double X, double Tonnes)[] Orders =
        [("north", 1, 4), ("north", 3, 1), ("south", 10, 2), ("south", 14, 6), ("north", 2, 3), ("south", 11, 2)];

    [Variable(0, 20, Count = 2)] public double[] Site { get; set; }

    [Objective]
    public double Haulage => Orders.GroupBy(order => order.Region)
        .OrderBy(group => group.Key, StringComparer.Ordinal)
        .Select((group, k) => new { Depot = Site[k], Orders = group.ToList() })
        .Sum(region => region.Orders.Sum(order => order.Tonnes * Math.Pow(order.X - region.Depot, 2)));
}
