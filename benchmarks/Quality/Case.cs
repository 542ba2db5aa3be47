using DslOpt;
using EngineeringDesign;
using Quality.Problems;
using static System.Math;

namespace Quality;

/// <summary>A problem with its best known objective, from the source that the problem's class names.</summary>
internal sealed record Case(IProblem Design, double Best)
{
    /// <summary>The tolerance on equalities in the CEC suites.</summary>
    public const double Tolerance = 1e-4;

    public static Case[] Samples =>
    [
        new(new PressureVessel(), 5885.332774), new(new ThreeBarTruss(), 263.8958434), new(new WeldedBeam(), 1.724852309),
        new(new Spring(), 0.01266523279), new(new SpeedReducer(), 2994.471066), new(new StockPlateVessel(), 6059.714335),
    ];

    /// <summary>Every third problem is set aside: no rule or constant of the solver may be chosen by looking at it.</summary>
    public static Case[] Literature =>
    [
        new(new G01(), -15), new(new G02(), 0.80361910412559), new(new G03(), 1.00050010001),
        new(new G04(), -30665.53867178332), new(new G05(), 5126.4967140071), new(new G06(), -6961.81387558015),
        new(new G07(), 24.30620906818), new(new G08(), 0.0958250414180359), new(new G09(), 680.630057374402),
        new(new G10(), 7049.24802052867), new(new G11(), 0.7499), new(new G12(), 1),
        new(new G13(), 0.053941514041898), new(new G14(), -47.7648884594915), new(new G15(), 961.715022289961),
        new(new G17(), 8853.53967480648), new(new G18(), 0.866025403784439), new(new G19(), 32.6555929502463),
        new(new G21(), 193.724510070035), new(new G24(), 5.50801327159536), new(new G23(), -400.0551),
        new(new HeatExchangers(), 189.31162966), new(new Refrigeration(), 0.032213000814), new(new ReactorNetwork(), 0.3888114343),
        new(new GasCompressor(), 2964895.4173), new(new Cantilever(), 1.339956361), new(new Bulkhead(), 6.84295801),
        new(new G07Peak(), 24.30620906818), new(new Minimax(), -0.38965952), new(new RosenSuzukiKinked(), -44),
        new(new Hs71(), 17.0140173), new(new ProcessSynthesis(), 7.667180), new(new SixPoints(), Sqrt(13) / 6),
        new(new FlowSheet(), 1.0765430833), new(new StockWireSpring(), 2.658559), new(new Yuan(), 4.579582),
        new(new Redundancy(), 0.931682387), new(new Knapsack(), 1458), new(new BatchPlant(), 38499.465),
        new(new ConcreteBeam(), 359.208), new(new TenBarTruss(), 5490.738), new(new SteppedCantilever(), 64578.194017),
        new(new PlanetaryGears(), 0.52325), new(new ThrustBearing(), 1625.442759),
    ];

    public double Accuracy { get; init; } = 1e-6;

    public string Name { get; init; } = Design.GetType().Name;

    /// <summary>The worst objective that counts as success, as a cost to minimise.</summary>
    public double Goal => Design.AsProblem().Model.SwapSign(Best) + (Accuracy * Abs(Best));

    public static bool IsSetAside(int index) => index % 3 == 2;
}
