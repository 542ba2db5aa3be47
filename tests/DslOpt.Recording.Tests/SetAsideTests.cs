using DslOpt.Recording.Tests.SetAside;

namespace DslOpt.Recording.Tests;

/// <summary>Models in the style of public questions, written before the recorder. SetAside/optima.py computes their optima.</summary>
public class SetAsideTests
{
    [Theory]
    [InlineData(typeof(AntoineFit), 0.00100031553)]
    [InlineData(typeof(ChebyshevPolynomial), 0.00872210477)]
    [InlineData(typeof(ImpedanceFit), 0.208497774)]
    [InlineData(typeof(LogisticRegression), 0.377779484)]
    [InlineData(typeof(EpidemicFit), 3100.1197)]
    [InlineData(typeof(CalibrationCurve), 1190.25)]
    [InlineData(typeof(Knapsack), 515)]
    [InlineData(typeof(Diet), 8.56985294)]
    [InlineData(typeof(Portfolio), 0.0387617148)]
    [InlineData(typeof(MachineLoading), 29)]
    [InlineData(typeof(DeliveryRound), 34.7654158)]
    [InlineData(typeof(NurseRoster), 23)]
    [InlineData(typeof(ProductionPlan), 5206.5)]
    [InlineData(typeof(LoanSplit), 3500)]
    [InlineData(typeof(Warehouses), 34.275)]
    [InlineData(typeof(RobotArm), 4722.89083)]
    [InlineData(typeof(SpringChain), 36)]
    [InlineData(typeof(InsulatedWall), 77.2031363)]
    [InlineData(typeof(PidTuning), 0.720919621)]
    [InlineData(typeof(PipeChoice), 15780)]
    [InlineData(typeof(Projectile), 103.58622)]
    [InlineData(typeof(HeatedPlate), 993.104755)]
    [InlineData(typeof(AntennaTaper), 0.00173968673)]
    [InlineData(typeof(ResistorNetwork), 6.09090909)]
    [InlineData(typeof(BypassHeater), 379.371429)]
    public void IsReadAndSolved(Type model, double optimum)
    {
        var problem = ((IProblem)Activator.CreateInstance(model)).AsProblem();

        Assert.True(problem.Model.IsAllFormulas, Agreement.Reasons(problem));
        Agreement.Check(problem);
        var result = problem.Solve();

        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(optimum, result.Objective, 1e-6 * optimum);
    }
}
