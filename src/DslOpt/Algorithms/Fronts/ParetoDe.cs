using DslOpt.Pareto;

namespace DslOpt.Algorithms;

/// <summary>
/// The default for trade-offs: differential evolution that learns which of its moves pay, keeps an evenly spread front, polishes
/// points of it with the local solver, and moves trials onto constraints by Newton steps.
/// </summary>
public sealed record ParetoDe : ParetoAlgorithm
{
    private const double SettlingStart = 0.85;

    /// <inheritdoc/>
    public override string Name => "pareto-de";

    internal override void Evolve(FrontSearch search)
    {
        var (breeder, local) = (new Breeder(search), new LocalSteps(search));
        while (search.Search.IsRunning)
        {
            var trials = breeder.Breed();
            local.MeetEqualities(trials);
            var children = search.Evaluate(trials);
            List<Candidate> newcomers = [.. children, .. local.Rescue(children)];
            search.Select(IsSettling(search) ? newcomers.FindAll(search.Advances) : newcomers);
            breeder.Learn(children);
            local.PolishIfDue();
        }
    }

    internal override List<Candidate> Thin(List<Candidate> layer, int count) => Thinning.Apply(layer, count);

    /// <summary>On a surface, a trial that lags may still win a gap. Towards the end there would be no time for it to catch up.</summary>
    private static bool IsSettling(FrontSearch search) =>
        search.Least.Length > 2 && search.Search.Progress > SettlingStart && search.Members[^1].Rank == 0;
}
