using DslOpt;

namespace Large;

/// <summary>Equal plants and shops along a road. Each shop is a quarter step from its own plant, so the least cost is known.</summary>
[Problem]
public partial class Transport(int places)
{
    private const double Demand = 10;

    [Variable(Min = 0)] public double[,] Sent { get; set; } = new double[places, places];

    [Objective] public double Cost => Places.Sum(from => Places.Sum(to => (1 + Math.Abs(from - to - 0.25)) * Sent[from, to]));

    [Constraint(AtMost = 1.5 * Demand)] public IEnumerable<double> Made => Places.Select(from => Places.Sum(to => Sent[from, to]));

    [Constraint(AtLeast = Demand)] public IEnumerable<double> Received => Places.Select(to => Places.Sum(from => Sent[from, to]));

    private IEnumerable<int> Places => Enumerable.Range(0, places);

    public static double LeastCost(int places) => 1.25 * Demand * places;
}

/// <summary>The least variance of assets that share one risk equally, for which each weight is in inverse proportion to its own.</summary>
[Problem]
public partial class Portfolio(int assets)
{
    private const double MarketRisk = 0.01;

    [Variable(0, 1)] public double[] Weight { get; set; } = new double[assets];

    [Objective] public double Variance => Math.Pow(MarketRisk * Weight.Sum(), 2) + Weight.Select((w, i) => OwnVariance(i) * w * w).Sum();

    [Constraint(EqualTo = 1)] public double Invested => Weight.Sum();

    public static double LeastVariance(int assets) =>
        (MarketRisk * MarketRisk) + (1 / Enumerable.Range(0, assets).Sum(i => 1 / OwnVariance(i)));

    private static double OwnVariance(int asset) => 0.02 + (0.01 * (asset % 17));
}
