namespace DslOpt.Evaluation;

internal sealed class Derivatives(Problem problem, Evaluator evaluator)
{
    public Problem Problem => problem;

    public Evaluator Evaluator => evaluator;
}
