using System.Diagnostics;
using DslOpt.Suites;

namespace CecSpeed;

/// <summary>The CEC 2017 suite against the same formulas as plain loops. Each figure is the best of many short rounds.</summary>
internal static class Verb
{
    public static int Run(string[] args)
    {
        const int Points = 200, Rounds = 60;
        var dimension = args is [var given] ? int.Parse(given, null) : 30;
        var random = new Random(1);
        var points = Enumerable.Range(0, Points)
            .Select(_ => Enumerable.Range(0, dimension).Select(_ => (200 * random.NextDouble()) - 100).ToArray())
            .ToArray();
        var rows = new List<(double Suite, double Scalar)>();
        Console.WriteLine($"Nanoseconds per evaluation at {dimension} variables\nFunction   Suite  Scalar  Ratio");
        foreach (var function in Cec2017.Functions)
        {
            var (suite, scalar) = (new Cec2017(function, dimension), new ScalarFunction(function, dimension));
            double Vectorised(double[] x)
            {
                suite.X = x;
                return suite.Value;
            }

            if (!points.All(x => Math.Abs((Vectorised(x) / scalar.At(x)) - 1) < 1e-10))
            {
                Console.Error.WriteLine($"The two versions of F{function} disagree.");
                return 1;
            }

            var times = Enumerable.Range(0, Rounds).Select(_ => (Suite: Time(Vectorised), Scalar: Time(scalar.At))).ToList();
            rows.Add((times.Min(time => time.Suite), times.Min(time => time.Scalar)));
            Print($"F{function}", rows[^1].Suite, rows[^1].Scalar);
        }

        Print("Mean", rows.Average(row => row.Suite), rows.Average(row => row.Scalar));
        return 0;

        static void Print(string name, double suite, double scalar) =>
            Console.WriteLine($"{name,-8} {suite,7:F0} {scalar,7:F0} {suite / scalar,6:F2}");

        double Time(Func<double[], double> evaluate)
        {
            var started = Stopwatch.GetTimestamp();
            Array.ForEach(points, x => evaluate(x));
            return Stopwatch.GetElapsedTime(started).TotalNanoseconds / Points;
        }
    }
}
