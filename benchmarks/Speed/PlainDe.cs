namespace Speed;

/// <summary>
/// The DE loop that a competent programmer writes in an hour: scalar, on the quicker, unseeded
/// <see cref="Random"/>, with no allocation inside it.
/// </summary>
internal static class PlainDe
{
    public static double Run(Workload work)
    {
        var (n, size, random) = (work.Dimension, work.Population, new Random());
        double[] lower = [.. Enumerable.Range(0, n).Select(work.Lower)], upper = [.. Enumerable.Range(0, n).Select(work.Upper)];
        Func<double[], double> cost = work.IsVessel ? Vessel : Rosenbrock;
        double[][] members =
            [.. Enumerable.Range(0, size).Select(_ => lower.Zip(upper, (low, high) => low + random.NextDouble() * (high - low)).ToArray())];
        var (costs, trial) = (members.Select(cost).ToArray(), new double[n]);
        for (var evaluation = size; evaluation < work.Evaluations; evaluation++)
        {
            int i = evaluation % size, a, b, c;
            do
            {
                (a, b, c) = (random.Next(size), random.Next(size), random.Next(size));
            }
            while (a == i || b == i || c == i || a == b || a == c || b == c);
            var (parent, origin, plus, minus, certain) = (members[i], members[a], members[b], members[c], random.Next(n));
            for (var j = 0; j < n; j++)
            {
                trial[j] = j == certain || random.NextDouble() < 0.9
                    ? Math.Clamp(origin[j] + 0.5 * (plus[j] - minus[j]), lower[j], upper[j])
                    : parent[j];
            }

            if (cost(trial) is var value && value <= costs[i])
            {
                (members[i], trial, costs[i]) = (trial, parent, value);
            }
        }

        return costs.Min();
    }

    private static double Vessel(double[] x) =>
        x[0] >= 0.0193 * x[2] && x[1] >= 0.00954 * x[2] && Math.PI * x[2] * x[2] * x[3] + 4.0 / 3 * Math.PI * Math.Pow(x[2], 3) >= 1_296_000
            && x[3] <= 240
            ? 0.6224 * x[0] * x[2] * x[3] + 1.7781 * x[1] * x[2] * x[2] + 3.1661 * x[0] * x[0] * x[3] + 19.84 * x[0] * x[0] * x[2]
            : double.PositiveInfinity;

    private static double Rosenbrock(double[] x)
    {
        var sum = 0.0;
        for (var i = 0; i < x.Length - 1; i++)
        {
            sum += 100 * (x[i + 1] - x[i] * x[i]) * (x[i + 1] - x[i] * x[i]) + (x[i] - 1) * (x[i] - 1);
        }

        return sum;
    }
}
