using DslOpt.Algorithms;
using PowerFlow;

namespace DslOpt.Papers.Tests;

public class PowerFlowTests
{
    /// <summary>
    /// The controls, and what an independent dense power flow gives for them: the base case, the two MMKE columns of the paper,
    /// and the optima of case 1, case 1 under 1.05 p.u., and case 2 with weights 200 and 100.
    /// </summary>
    public static TheoryData<double[], double[]> Vectors => new()
    {
        {
            [80, 50, 20, 20, 20, 1.05, 1.04, 1.01, 1.01, 1.05, 1.05,
                1.078, 1.069, 1.032, 1.068, 0, 0, 0, 0, 0, 0, 0, 0, 0],
            [99.222265, 901.949496, 5.822265, 1.149659, -1.543540, 15.644634, 16.406922, 13.537911, 38.002515, 39.545381, 0.890718,
                1.027882, 0.730418]
        },
        {
            [48.725, 21.303, 21.073, 11.852, 12.005, 1.1, 1.087, 1.059, 1.068, 1.1, 1.1,
                1.03, 0.914, 0.989, 0.965, 4.904, 4.818, 4.988, 4.99, 4.967, 4.994, 3.865, 4.999, 2.662],
            [177.071303, 799.080143, 8.629303, 1.833539, -15.194296, 21.768530, 25.195046, 32.499822, 12.384672, 7.065743, 1.056755,
                1.091114, 0.915311]
        },
        {
            [48.584, 21.836, 22.979, 12.478, 12.009, 1.035, 1.02, 1.016, 1.007, 1.034, 0.997,
                1.049, 0.904, 0.95, 0.97, 4.685, 0.035, 4.531, 0.372, 4.993, 4.693, 4.865, 4.99, 2.535],
            [175.406371, 804.200712, 9.892371, 0.095967, -8.767158, 9.865586, 50.924250, 44.418362, 16.724448, -8.788705, 0.981891,
                1.012206, 0.907773]
        },
        {
            [48.697244, 21.304361, 21.081012, 11.88419, 12, 1.1, 1.087849, 1.061659, 1.0694, 1.1, 1.1,
                1.044723, 0.9, 0.986264, 0.965694, 5, 5, 5, 5, 5, 5, 3.843057, 5, 2.740367],
            [177.057736, 799.070612, 8.624543, 1.857698, -17.173053, 22.169437, 26.828542, 32.672233, 13.929506, 5.971797, 1.058648,
                1.092506, 0.916899]
        },
        {
            [48.719486, 21.380965, 21.264301, 11.94507, 12, 1.08441, 1.064958, 1.033584, 1.038038, 1.093638, 1.042255,
                1.047989, 0.925373, 0.963137, 0.973497, 0, 2.153099, 4.465843, 5, 4.242625, 5, 3.236295, 5, 2.534706],
            [177.122267, 800.522521, 9.032089, 0.905983, 3.546853, 20.640894, 25.730355, 27.772778, 26.287175, -5.673614, 1.018874,
                1.050000, 0.911817]
        },
        {
            [48.891047, 21.641338, 22.384824, 12.279002, 12, 1.040283, 1.025681, 1.015299, 1.006933, 1.0324, 0.987386,
                1.051153, 0.9, 0.938032, 0.970878, 5, 0, 5, 0, 5, 5, 5, 5, 2.628975],
            [176.087634, 803.890259, 9.883845, 0.093583, -7.213343, 19.848075, 47.036886, 43.284547, 16.233617, -14.999844, 0.982004,
                1.012196, 0.912915]
        },
        {
            [48.872978, 21.636607, 22.32487, 12.248376, 12, 1.040738, 1.024221, 1.014311, 1.005716, 1.047442, 0.987382,
                1.068316, 0.9, 0.938094, 0.970862, 5, 0, 5, 0, 5, 5, 5, 5, 2.630593],
            [176.185142, 803.806159, 9.867973, 0.094238, -3.611607, 14.331903, 46.646089, 39.147789, 24.039747, -14.999893, 0.982004,
                1.012191, 0.910671]
        },
    };

    [Theory, MemberData(nameof(Vectors))]
    public void ThePowerFlowMatchesTheReference(double[] controls, double[] expected)
    {
        var flow = new OptimalPowerFlow
        {
            Power = controls[..5],
            Voltage = controls[5..11],
            Tap = controls[11..15],
            Compensation = controls[15..],
        };
        flow.SolvePowerFlow();
        double[] found =
        [
            flow.SlackPower, flow.FuelCost, flow.Loss, flow.VoltageDeviation, .. flow.ReactivePower, flow.LoadVoltage.Min(),
            flow.LoadVoltage.Max(), flow.BranchLoading.Max(),
        ];

        Assert.Equal(expected, found, (first, second) => Math.Abs(first - second) <= 1e-5);
        Assert.Equal(4, flow.NewtonSteps);
    }

    [Fact]
    public void TheBaseCaseHasElevenLowVoltages()
    {
        var violated = new OptimalPowerFlow().Check().Constraints.Where(constraint => !constraint.IsSatisfied).ToList();

        Assert.Equal(11, violated.Count);
        Assert.All(violated, constraint => Assert.StartsWith("LoadVoltage", constraint.Name));
    }

    [Fact]
    public void AFlowWithNoSolutionIsInfeasible()
    {
        var flow = new OptimalPowerFlow { Voltage = [0.1, 0.1, 0.1, 0.1, 0.1, 0.1] };
        flow.SolvePowerFlow();

        Assert.False(flow.Converges);
    }

    [Fact]
    public void AnEvaluationAllocatesNothing() => Assert.Equal(0, Allocations.Of(new OptimalPowerFlow().SolvePowerFlow));

    [Fact]
    public void ThreadsDoNotChangeTheResult()
    {
        var options = new SolveOptions { Algorithm = new De(), MaxEvaluations = 2000 };

        Assert.Equal(OptimalPowerFlow.Case2.Solve(options).History, OptimalPowerFlow.Case2.Solve(options with { Threads = 3 }).History);
    }
}
