namespace DslOpt.Generators.Tests;

internal static class Instances
{
    /// <summary>The first objective of an instance as it stands, with no copy made and no simulation run.</summary>
    public static double CostOf(IProblem instance)
    {
        var readings = new CompilerServices.Readings();
        instance.Measure([], readings);
        return readings.Values[0];
    }
}
