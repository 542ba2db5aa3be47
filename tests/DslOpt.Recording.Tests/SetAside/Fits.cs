using System.Globalization;
using System.Numerics;

namespace DslOpt.Recording.Tests.SetAside;

[Problem]
public partial class AntoineFit
{
    private const string Measured = "20,17.5\n40,55.3\n60,149.4\n80,355.1\n100,760.0";

    [Variable(5, 12)] public double A { get; set; }
    [Variable(1000, 2500)] public double B { get; set; }
    [Variable(150, 300)] public double C { get; set; }

    [Objective]
    public double Error => (from line in Measured.Split('\n')
                            let cells = line.Split(',')
                            let t = double.Parse(cells[0], CultureInfo.InvariantCulture)
                            let p = double.Parse(cells[1], CultureInfo.InvariantCulture)
                            select Math.Pow((Math.Pow(10, A - (B / (C + t))) / p) - 1, 2)).Sum() + 1e-3;
}

[Problem]
public partial class ChebyshevPolynomial
{
    [Variable(-2, 2)] public double[] Coefficients { get; set; } = new double[3];
    [Variable(0, 1)] public double Worst { get; set; }

    [Objective] public double Error => Worst;

    [Constraint]
    public IEnumerable<bool> Within()
    {
        for (var x = 0.0; x <= 1.0001; x += 0.05)
        {
            var at = x;
            yield return Math.Abs(Enumerable.Reverse(Coefficients).Aggregate(0.0, (sum, c) => (sum * at) + c) - Math.Exp(x)) <= Worst;
        }
    }
}

[Problem]
public partial class ImpedanceFit
{
    private static readonly Dictionary<double, Complex> Spectrum = new()
    {
        [1] = new(119.4, -6.1),
        [10] = new(91.9, -45.3),
        [100] = new(22.3, -15.7),
        [1000] = new(20.1, -1.5),
    };

    [Variable(1, 100)] public double Series { get; set; }
    [Variable(10, 500)] public double Transfer { get; set; }
    [Variable(1e-6, 1e-2, Scale = Scale.Log)] public double Capacity { get; set; }

    [Objective]
    public double Error
    {
        get
        {
            double sum = 0;
            foreach (var (frequency, measured) in Spectrum)
            {
                var model = Series + (1 / ((1 / Transfer) + (Complex.ImaginaryOne * 2 * Math.PI * frequency * Capacity)));
                sum += Math.Pow((model - measured).Magnitude, 2);
            }

            return sum;
        }
    }
}

[Problem]
public partial class LogisticRegression
{
    private readonly (double[] Features, bool Passed)[] students =
    [
        ([0.5, 7], false), ([1.5, 5], false), ([1.8, 8], true), ([2.2, 4], false), ([2.6, 7], false),
        ([3.0, 6], true), ([3.4, 5], false), ([4.0, 8], true), ([4.5, 4], true), ([5.0, 6], true),
    ];

    [Variable(-10, 10)] public List<double> Weights { get; set; } = [0, 0];
    [Variable(-30, 30)] public double Bias { get; set; }

    [Objective]
    public double Loss => students.Average(student =>
    {
        var p = Sigmoid(Bias + student.Features.Zip(Weights).Sum(pair => pair.First * pair.Second));
        return -Math.Log(student.Passed ? p : 1 - p);
    }) + (0.01 * Weights.Sum(w => w * w));

    private static double Sigmoid(double z) => 1 / (1 + Math.Exp(-z));
}

[Problem]
public partial class EpidemicFit
{
    private static readonly int[] Sick = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29];
    private readonly List<double> history = [];

    [Variable(0.5, 3)] public double Beta { get; set; }
    [Variable(0.1, 1)] public double Gamma { get; set; }

    [Objective] public double Error => history.Select((value, day) => Math.Pow(value - Sick[day], 2)).Sum();

    [Simulation]
    public void Run()
    {
        history.Clear();
        double[] y = [762, 1];
        while (history.Count < Sick.Length)
        {
            for (var step = 0; step < 4; step++)
            {
                y = RungeKutta(s => [-Beta * s[0] * s[1] / 763, (Beta * s[0] * s[1] / 763) - (Gamma * s[1])], y, 0.25);
            }

            history.Add(y[1]);
        }
    }

    private static double[] RungeKutta(Func<double[], double[]> f, double[] y, double h)
    {
        double[] Ahead(double[] slope, double by) => y.Zip(slope, (a, b) => a + (by * b)).ToArray();
        var k1 = f(y);
        var k2 = f(Ahead(k1, h / 2));
        var k3 = f(Ahead(k2, h / 2));
        var k4 = f(Ahead(k3, h));
        return [.. y.Select((v, i) => v + (h / 6 * (k1[i] + (2 * k2[i]) + (2 * k3[i]) + k4[i])))];
    }
}

[Problem]
public partial class CalibrationCurve
{
    private static readonly double[] Flow = [0, 10, 20, 30, 40, 50], Head = [52, 50, 46, 39, 29, 15];

    [Variable(0, 50)] public double Duty { get; set; }

    [Objective(Goal.Maximize)] public double Power => Duty * Interpolate(Duty);

    private static double Interpolate(double x)
    {
        var i = 0;
        while (i < Flow.Length - 2 && x > Flow[i + 1])
        {
            i++;
        }

        return double.Lerp(Head[i], Head[i + 1], (x - Flow[i]) / (Flow[i + 1] - Flow[i]));
    }
}
