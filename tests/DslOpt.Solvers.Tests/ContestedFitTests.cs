namespace DslOpt.Solvers.Tests;

/// <summary>From most starts, each of two decays takes the other's part.</summary>
public partial class ContestedFitTests
{
    [Fact]
    public void NearlyEverySeedFindsTheRatesThatMadeTheData()
    {
        var rates = Enumerable.Range(0, 40).Select(seed => new TwoDecays().Solve(new() { Seed = seed }).Best.Fast);

        Assert.InRange(rates.Count(rate => Math.Abs(rate - 9) < 1e-3), 38, 40);
    }

    [Problem]
    public partial class TwoDecays
    {
        private static readonly double[] Times = [.. Enumerable.Range(0, 25).Select(i => 0.3 + (0.19 * i))];

        [Variable(Min = 0)] public double Size { get; set; } = 1;
        [Variable(1e-3, 100, Scale = Scale.Log)] public double Slow { get; set; } = 1;
        [Variable(0, 30)] public double Fast { get; set; } = 5;

        [Residuals]
        public IEnumerable<double> Errors =>
            Times.Select(time => Unreadable.Pass(At(time, Size, Slow, Fast)) - At(time, size: 2.98, slow: 1.35, fast: 9));

        private static double At(double time, double size, double slow, double fast) =>
            (size * Math.Exp(-slow * time)) + Math.Exp(-fast * time);
    }
}
