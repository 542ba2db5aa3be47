using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>The bound bodies of methods. Binding is the main cost of reading a class, so each tree's semantic model is made once.</summary>
internal sealed class Bodies(SemanticModel known, CancellationToken cancellationToken)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> models = new() { [known.SyntaxTree] = known };

    public CancellationToken CancellationToken => cancellationToken;

    public SemanticModel ModelOf(SyntaxNode syntax) => models.TryGetValue(syntax.SyntaxTree, out var model)
        ? model
        : models[syntax.SyntaxTree] = known.Compilation.GetSemanticModel(syntax.SyntaxTree);

    /// <summary>Null if the method has no body in this compilation.</summary>
    public IOperation? Of(IMethodSymbol? method) =>
        method.BodySyntax(known.Compilation) is { } body ? ModelOf(body).GetOperation(body, cancellationToken) : null;
}
