using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>
/// Gives a margin to a bool constraint that is no formula, such as <c>Stresses.Max() &lt;= Lookup(Grade)</c>. Its body is copied
/// with the comparisons replaced by verdicts, and runs in place of the member, so nothing is computed twice.
/// </summary>
internal sealed class VerdictCopy(SemanticModel model) : CSharpSyntaxRewriter
{
    private const string Verdict = "global::DslOpt.CompilerServices.Verdict";
    private const string Trail = "__trail";
    private const int MaxDepth = 100;

    private bool hasMargin;

    /// <summary>
    /// A source file with the copy, named <paramref name="name"/>, or null if it would gain nothing or might mean something else.
    /// </summary>
    public static string? Write(ProblemClass problem, Bodies bodies, ISymbol member, string name)
    {
        if (member.Getter().BodySyntax(problem.Compilation) is not { ContainsDirectives: false, ContainsDiagnostics: false } body
            || !CanMove(problem, body, member, bodies.ModelOf(body)))
        {
            return null;
        }

        var rewriter = new VerdictCopy(bodies.ModelOf(body));
        var copy = body is ArrowExpressionClauseSyntax arrow
            ? $"=> {rewriter.Rewrite(arrow.Expression)};"
            : $"{{ var {Trail} = default({Verdict}Trail); {rewriter.Visit(body)} }}";
        if (!rewriter.hasMargin)
        {
            return null;
        }

        // The copy needs the using directives that its own file has.
        var code = new CodeWriter();
        foreach (var ancestor in body.Ancestors().Reverse())
        {
            if (ancestor is BaseNamespaceDeclarationSyntax space)
            {
                code.Open($"namespace {space.Name}");
            }

            foreach (var directive in ancestor.ChildNodes()
                .Where(child => child is ExternAliasDirectiveSyntax or UsingDirectiveSyntax { GlobalKeyword.RawKind: 0 }))
            {
                code.Line(directive.ToString());
            }
        }

        code.OpenType(problem.Type, "");
        code.Line($"private {Verdict} {name}() {copy}");
        code.CloseAll();
        return code.ToString();
    }

    public override SyntaxNode? Visit(SyntaxNode? node) =>
        node is ExpressionSyntax or LocalFunctionStatementSyntax ? node : base.Visit(node);

    public override SyntaxNode? VisitReturnStatement(ReturnStatementSyntax node) => node.Expression switch
    {
        null => node,
        { RawKind: (int)SyntaxKind.FalseLiteralExpression } => node.WithExpression(SyntaxFactory.ParseExpression($" {Trail}.Failure()")),
        var value => node.WithExpression(SyntaxFactory.ParseExpression($" {Trail}.End({Rewrite(value)})")),
    };

    /// <summary>An early return of a constant gives the margin of its test.</summary>
    public override SyntaxNode? VisitIfStatement(IfStatementSyntax node)
    {
        var exit = node.Statement is BlockSyntax { Statements: [var only] } ? only : node.Statement;
        if (exit is not ReturnStatementSyntax { Expression: LiteralExpressionSyntax { Token.Value: bool result } }
            || !IsMovable(node.Condition))
        {
            return base.VisitIfStatement(node);
        }

        var test = $"{Trail}.{(result ? "Succeeds" : "Fails")}({Rewrite(node.Condition, wanted: result, 0)})";
        return node.WithCondition(SyntaxFactory.ParseExpression(test))
            .WithStatement(SyntaxFactory.ParseStatement($"{{ return {Trail}.End({Trail}.Last); }}").WithTriviaFrom(node.Statement))
            .WithElse((ElseClauseSyntax?)Visit(node.Else));
    }

    private static bool CanMove(ProblemClass problem, SyntaxNode body, ISymbol member, SemanticModel model)
    {
        var (owner, nodes) = (member.Getter()!.ContainingType, body.DescendantNodes().ToList());

        // C# 14's field keyword has no class in the compiler that this is built against.
        static bool IsBackingField(SyntaxNode node) =>
            node is ExpressionSyntax and not NameSyntax && !node.ChildNodes().Any() && node.GetFirstToken().Text == "field";

        if (nodes.Exists(node => node is PointerTypeSyntax || IsBackingField(node)) || member.Getter()!.RefKind != RefKind.None)
        {
            return false;
        }

        var isNeighbour = !owner.IsGenericType && owner.ContainingSymbol.Is(problem.Type.ContainingSymbol)
            && !nodes.Exists(node => node is BaseExpressionSyntax);
        return (owner.Is(problem.Type) || isNeighbour)
            && nodes.OfType<SimpleNameSyntax>().Select(name => model.GetSymbolInfo(name).Symbol).All(symbol => symbol switch
        {
            INamedTypeSymbol { IsFileLocal: true } => false,
            null or ILocalSymbol or IRangeVariableSymbol or ILabelSymbol or INamespaceSymbol or IDiscardSymbol
                or IMethodSymbol { MethodKind: MethodKind.LocalFunction } => true,
            _ when owner.Is(problem.Type) => true,
            IParameterSymbol => !symbol.IsPrimaryConstructorParameter(),
            _ =>
                problem.Compilation.IsSymbolAccessibleWithin(symbol, problem.Type)
                    && (!owner.WithBases().Any(symbol.ContainingType.Is) || symbol.IsVisibleIn(problem)),
        });
    }

    private static bool Declares(SyntaxNode node) =>
        node.DescendantNodesAndSelf(inner => inner is not AnonymousFunctionExpressionSyntax)
            .Any(inner => inner is VariableDesignationSyntax);

    private static string Flag(ExpressionSyntax condition, bool wanted) =>
        $"{Verdict}.Of({(wanted ? condition.ToString() : $"!({condition})")})";

    /// <summary>A variable that a pattern declares is assigned only where plain C# can see that the pattern matched.</summary>
    private string Rewrite(ExpressionSyntax condition) =>
        !Declares(condition) ? Rewrite(condition, wanted: true, 0)
        : condition is BinaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalAndExpression } both && !Declares(both.Right)
            && IsPlain(both)
            ? $"({both.Left}) ? {Rewrite(both.Right, wanted: true, 0)} : {Verdict}.Of(false)"
            : Flag(condition, wanted: true);

    private string Rewrite(ExpressionSyntax condition, bool wanted, int depth) => depth == MaxDepth
        ? Flag(condition, wanted)
        : condition switch
        {
            ParenthesizedExpressionSyntax inner => Rewrite(inner.Expression, wanted, depth + 1),
            PrefixUnaryExpressionSyntax { RawKind: (int)SyntaxKind.LogicalNotExpression } not when IsBool(not.Operand) =>
                Rewrite(not.Operand, !wanted, depth + 1),
            BinaryExpressionSyntax
            {
                RawKind: (int)SyntaxKind.LogicalAndExpression
                or (int)SyntaxKind.LogicalOrExpression
            } logic when IsPlain(logic) =>
                $"({Rewrite(logic.Left, wanted, depth + 1)} {(logic.IsKind(SyntaxKind.LogicalAndExpression) == wanted ? "&&" : "||")} "
                    + $"{Rewrite(logic.Right, wanted, depth + 1)})",
            ConditionalExpressionSyntax choice when IsBool(choice.WhenTrue) && IsBool(choice.WhenFalse) =>
                $"({choice.Condition} ? {Rewrite(choice.WhenTrue, wanted, depth + 1)} : {Rewrite(choice.WhenFalse, wanted, depth + 1)})",
            BinaryExpressionSyntax comparison => Compare(comparison, wanted) ?? Flag(condition, wanted),
            IsPatternExpressionSyntax test
                when NumberTypeOf(test.Expression) is { } type && Match(test.Pattern, type, wanted) is { } margin =>
                $"{Verdict}.Test({test.Expression}, static __value => {margin})",
            InvocationExpressionSyntax call => Quantify(call, wanted, depth) ?? Flag(condition, wanted),
            _ => Flag(condition, wanted),
        };

    /// <summary>The compiler must not need the test for what it assigns or for what it knows to be constant.</summary>
    private bool IsMovable(ExpressionSyntax condition) => IsBool(condition) && !Declares(condition)
        && !model.GetConstantValue(condition).HasValue
        && !condition.DescendantNodesAndSelf()
            .Any(node => node is AssignmentExpressionSyntax or ArgumentSyntax { RefOrOutKeyword.RawKind: not 0 });

    private ITypeSymbol? NumberTypeOf(ExpressionSyntax expression) => model.GetTypeInfo(expression).Type
        is { SpecialType: SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Int32 } type ? type : null;

    private string? Match(PatternSyntax pattern, ITypeSymbol type, bool wanted)
    {
        switch (pattern)
        {
            case ParenthesizedPatternSyntax inner:
                return Match(inner.Pattern, type, wanted);
            case UnaryPatternSyntax not:
                return Match(not.Pattern, type, !wanted);
            case BinaryPatternSyntax logic when Match(logic.Left, type, wanted) is { } left
                && Match(logic.Right, type, wanted) is { } right:
                return $"({left} {(logic.IsKind(SyntaxKind.AndPattern) == wanted ? "&" : "|")} {right})";
            case RelationalPatternSyntax relation when model.GetOperation(relation) is IRelationalPatternOperation operation:
                hasMargin = true;
                return $"{Verdict}.{operation.OperatorKind}(__value, ({TypeName(type)})({relation.Expression}), {Bool(wanted)})";
            default:
                return null;
        }
    }

    /// <summary>All and Any, or their like on an array or a list, with a lambda that is one expression.</summary>
    private string? Quantify(InvocationExpressionSyntax call, bool wanted, int depth)
    {
        if (model.GetOperation(call) is not IInvocationOperation { TargetMethod: var method } invocation
            || method.ContainingType.FullName() is not ("System.Linq.Enumerable" or "System.Linq.ImmutableArrayExtensions" or "System.Array"
                or "System.Collections.Generic.List" or "MathNet.Numerics.LinearAlgebra.Vector")
            || method.Name is not ("All" or "Any" or "TrueForAll" or "Exists" or "ForAll"))
        {
            return null;
        }

        var given = invocation.Arguments.Where(argument => argument.ArgumentKind == ArgumentKind.Explicit)
            .Select(argument => argument.Value);
        if ((invocation.Instance is { } instance ? given.Prepend(instance) : given).ToList()
            is not [var items, IDelegateCreationOperation { Target.Syntax: LambdaExpressionSyntax { ExpressionBody: { } body } lambda }]
            || Declares(body) || !IsBool(body) || items.Syntax is not ExpressionSyntax || items.Type is null)
        {
            return null;
        }

        var parameter = (lambda as SimpleLambdaExpressionSyntax)?.Parameter
            ?? ((ParenthesizedLambdaExpressionSyntax)lambda).ParameterList.Parameters[0];
        var needsAll = method.Name is not ("Any" or "Exists") == wanted;
        var types = method.IsGenericMethod && call.Expression is MemberAccessExpressionSyntax { Name: GenericNameSyntax named }
            ? named.TypeArgumentList.ToString()
            : "";
        return $"{Verdict}.{(needsAll ? "All" : "Any")}{types}({items.Syntax}, ({parameter}) => {Rewrite(body, wanted, depth + 1)})";
    }

    private bool IsBool(ExpressionSyntax expression) => model.GetTypeInfo(expression).Type?.SpecialType == SpecialType.System_Boolean;

    private bool IsPlain(BinaryExpressionSyntax logic) => IsBool(logic.Left) && IsBool(logic.Right);

    private string? Compare(BinaryExpressionSyntax comparison, bool wanted)
    {
        if (model.GetOperation(comparison)
            is not IBinaryOperation { OperatorMethod: null, IsLifted: false, LeftOperand.Type: { } type } operation
            || type.SpecialType is not (SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Int32))
        {
            return null;
        }

        hasMargin = true;
        var method = operation.OperatorKind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals
            ? "Equal"
            : operation.OperatorKind.ToString();
        var isWanted = operation.OperatorKind == BinaryOperatorKind.NotEquals ? !wanted : wanted;
        return $"{Verdict}.{method}(({TypeName(type)})({comparison.Left}), ({TypeName(type)})({comparison.Right}), {Bool(isWanted)})";
    }
}
