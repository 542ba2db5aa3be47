using DslOpt;

namespace Scheduling;

/// <summary>Times are in hours, and the penalty is for each hour past the due time.</summary>
public sealed record Order(string Name, int Cutting, int Welding, int Painting, string Colour, int Due, int Penalty);

/// <summary>Each order is cut, welded and painted. A station takes one at a time, and the booth is cleaned between colours.</summary>
[Problem]
public partial class Plant(IReadOnlyList<Order> orders) : ISchedule
{
    private const int Booth = 2, Cleaning = 2;

    private static readonly string[] Stations = ["Saw", "Welding bay", "Paint booth"];

    [Variable(0, 200, Unit = "h")]
    public int[,] Start { get; set; } = new int[orders.Count, Stations.Length];

    [Objective]
    public int Penalties => Orders.Sum(order => orders[order].Penalty * Math.Max(0, End(order, Booth) - orders[order].Due));

    [Constraint]
    public IEnumerable<bool> InOrder =>
        from order in Orders
        from station in Enumerable.Range(1, Booth)
        select Start[order, station] >= End(order, station - 1);

    [Constraint]
    public IEnumerable<bool> OneAtATime =>
        from station in Enumerable.Range(0, Stations.Length)
        from first in Orders
        from second in Enumerable.Range(0, first)
        select Precedes(first, second, station) || Precedes(second, first, station);

    public IEnumerable<ScheduledStep> Schedule =>
        from station in Enumerable.Range(0, Stations.Length)
        from order in Orders
        select new ScheduledStep(Stations[station], orders[order].Name, Start[order, station], End(order, station));

    private IEnumerable<int> Orders => Enumerable.Range(0, orders.Count);

    private int End(int order, int station) =>
        Start[order, station] + station switch { 0 => orders[order].Cutting, 1 => orders[order].Welding, _ => orders[order].Painting };

    private bool Precedes(int first, int second, int station) =>
        End(first, station) + (station == Booth && orders[first].Colour != orders[second].Colour ? Cleaning : 0) <= Start[second, station];
}
