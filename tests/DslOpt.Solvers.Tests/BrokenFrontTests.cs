namespace DslOpt.Solvers.Tests;

/// <summary>Fronts of straight lines with jumps between them, as fixed charges give.</summary>
public sealed partial class BrokenFrontTests
{
    /// <summary>A small boiler gives 0 to 1 and a large one 7 to 10. No design gives the middle, where the first limit falls.</summary>
    [Fact]
    public void TheDesignsAreSpreadAlongEveryLine()
    {
        var front = new Boiler().SolvePareto();

        Assert.Equal((true, StopReason.Converged), (front.IsProved, front.StopReason));
        foreach (var heat in Enumerable.Range(0, 101).Select(k => k / 10.0).Where(heat => heat is <= 1 or >= 7))
        {
            Assert.InRange(front.Designs.Min(design => Math.Abs(design.Heat - heat)), 0, 0.1);
        }
    }

    /// <summary>Most of the box leaks more than 1e12 times what the front does, which runs from 0 to 2 volts.</summary>
    [Fact]
    public void AstronomicalCostsElsewhereDoNotMergeTheFront()
    {
        var front = new Diode().SolvePareto();

        Assert.Equal(100, front.Designs.Count);
        Assert.Equal(0, front.Designs[0].Volts, 1e-3);
        Assert.Equal(2, front.Designs[^1].Volts, 1e-3);
    }

    [Problem]
    public partial class Diode
    {
        [Variable(0, 100)] public double Volts { get; set; }
        [Objective] public double Leak => Math.Exp(Volts);
        [Objective] public double Miss => (Volts - 2) * (Volts - 2);
    }

    [Problem]
    public partial class Boiler
    {
        [Variable] public bool IsLarge { get; set; }
        [Variable(0, 10)] public double Output { get; set; }
        [Objective] public double Cost => Output + (IsLarge ? 3 : 0);
        [Objective(Goal.Maximize)] public double Heat => Output;
        [Constraint] public bool IsInRange => IsLarge ? Output >= 7 : Output <= 1;
    }
}
