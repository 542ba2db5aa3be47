using DslOpt;

namespace FromData;

public sealed record Reading([property: Unit("min")] double Time, [property: Unit("°C")] double Temperature);

/// <summary>Fits Newton's law of cooling to a table of readings. Those in cooling.csv are made up.</summary>
[Problem]
public partial class Cooling
{
    public List<Reading> Readings { get; init; } = [];

    [Variable(-50, 100, Unit = "°C")]
    public double Ambient { get; set; }

    /// <summary>Above the ambient temperature, at time 0.</summary>
    [Variable(Min = 0, Unit = "K")]
    public double Excess { get; set; } = 10;

    [Variable(0.1, 1000, Scale = Scale.Log, Unit = "min")]
    public double TimeConstant { get; set; } = 1;

    [Residuals(Unit = "K")]
    public IEnumerable<double> Errors => Readings.Select(reading => TemperatureAt(reading.Time) - reading.Temperature);

    public double TemperatureAt(double time) => Ambient + (Excess * Math.Exp(-time / TimeConstant));
}
