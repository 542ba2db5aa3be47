using System.Globalization;

namespace LongRuns;

/// <summary>
/// Stands in for a thermal solver: reads a design from its input, prints the base's temperature, and fails on some designs.
/// </summary>
internal static class Simulator
{
    private const double Side = 0.06; // m
    private const double Conductivity = 200; // W/(m·K)
    private const double Air = 25; // °C

    public static int Run()
    {
        var input = Array.ConvertAll(Console.ReadLine()!.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture));
        var (heat, fins, height, thickness) = (input[0], input[1], input[2] / 1000, input[3] / 1000);
        var gap = (Side - (fins * thickness)) / (fins - 1);
        if (gap < 0.0005)
        {
            Console.Error.WriteLine("The fins are too close to mesh.");
            return 1;
        }

        // Narrow gaps choke the flow. Each fin is a straight one with an insulated tip.
        var transfer = 45 * Math.Tanh(Math.Pow(gap / 0.003, 2));
        var decay = Math.Sqrt(2 * transfer / (Conductivity * thickness));
        var conductance = fins * Conductivity * Side * thickness * decay * Math.Tanh(decay * height);
        Console.WriteLine(FormattableString.Invariant($"Base temperature: {Air + (heat / conductance)}"));
        return 0;
    }
}
