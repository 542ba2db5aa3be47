using DslOpt.Pareto;

namespace DslOpt.Algorithms;

/// <summary>
/// The default for trade-offs: differential evolution that learns which of its moves pay, keeps an evenly spread front, polishes
/// points of it with the local solver, and repairs equalities by Newton steps.
/// </summary>
public sealed record ParetoDe : ParetoAlgorithm
{
    /// <inheritdoc/>
    public override string Name => "pareto-de";

    internal override void Evolve(FrontSearch search)
    {
        var breeder = new Breeder(search);
        while (search.Search.IsRunning)
        {
            var trials = breeder.Breed();
            var children = search.Evaluate(trials);
            search.Select(children);
            breeder.Learn(children);
        }
    }

    internal override List<Candidate> Thin(List<Candidate> layer, int count) => Thinning.Apply(layer, count);
}
