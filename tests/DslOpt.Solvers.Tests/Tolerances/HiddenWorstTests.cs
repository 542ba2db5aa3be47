namespace DslOpt.Solvers.Tests.Tolerances;

/// <summary>Worst points to which no slope leads.</summary>
public partial class HiddenWorstTests
{
    /// <summary>No plate may be thicker than 16 mm, where the steel gets weaker, so the best nominal one has 16 / 1.08.</summary>
    [Fact]
    public void ADesignClearsAJumpByItsWholeTolerance()
    {
        var result = new Plate().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(16 / 1.08, result.Best.Thickness, 1e-4);
    }

    /// <summary>Each term is highest at its upper end, where it is 1.2, though it falls that way at the centre.</summary>
    [Fact]
    public void ABlackBoxIsWorstAtTheOtherEndsOfItsTolerances() => Assert.Equal(12 * 1.2, new Wavy().Check().Constraints[0].Value, 1e-9);

    [Problem]
    public partial class Plate
    {
        [Variable(5, 40), Tolerance(Percent = 8)] public double Thickness { get; set; }
        [Variable(100, 200)] public double Width { get; set; }
        [Objective(Goal.Maximize)] public double Stiffness => Thickness - (0.001 * Width);
        [Constraint(AtLeast = 350)] public double Strength => Thickness <= 16 ? 355 : 300 + Thickness;
    }

    [Problem]
    public partial class Wavy
    {
        [Variable(-1, 1), Tolerance(1)] public double[] Shifts { get; set; } = new double[12];
        [Constraint(AtMost = 20)] public double Ripple => Unreadable.Pass(Shifts.Sum(x => Math.Pow(x, 4) + (0.7 * x * x * x) - (0.5 * x)));
    }
}
