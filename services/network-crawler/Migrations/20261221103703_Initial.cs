using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Weir.NetworkCrawler.Migrations
{
    /// <inheritdoc />
    public partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateSequence(
                name: "versions");

            migrationBuilder.CreateTable(
                name: "accounts",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false),
                    handle = table.Column<string>(type: "text", nullable: true),
                    display_name = table.Column<string>(type: "text", nullable: true),
                    avatar_url = table.Column<string>(type: "text", nullable: true),
                    labelled = table.Column<int>(type: "integer", nullable: false, defaultValue: 0),
                    hide_from_recommendations = table.Column<bool>(type: "boolean", nullable: false, defaultValue: false),
                    declared_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    declaration_due_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    renamed_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    changed_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    erased_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    profile_read_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    profile_due_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_accounts", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "chores",
                columns: table => new
                {
                    name = table.Column<string>(type: "text", nullable: false),
                    done_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_chores", x => x.name);
                });

            migrationBuilder.CreateTable(
                name: "crawl_jobs",
                columns: table => new
                {
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false),
                    priority = table.Column<int>(type: "integer", nullable: false),
                    due_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    is_awaited = table.Column<bool>(type: "boolean", nullable: false),
                    started_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    pages = table.Column<int>(type: "integer", nullable: false),
                    cursor = table.Column<string>(type: "text", nullable: true),
                    failures = table.Column<int>(type: "integer", nullable: false),
                    unfollowed_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_crawl_jobs", x => x.account_id);
                });

            migrationBuilder.CreateTable(
                name: "crawl_pages",
                columns: table => new
                {
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    number = table.Column<int>(type: "integer", nullable: false),
                    followed = table.Column<long[]>(type: "bigint[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_crawl_pages", x => new { x.account_id, x.number });
                });

            migrationBuilder.CreateTable(
                name: "edges",
                columns: table => new
                {
                    from_id = table.Column<long>(type: "bigint", nullable: false),
                    to_id = table.Column<long>(type: "bigint", nullable: false),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    origins = table.Column<int>(type: "integer", nullable: false),
                    updated_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    from_name = table.Column<string>(type: "text", nullable: false),
                    to_name = table.Column<string>(type: "text", nullable: false),
                    metadata = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_edges", x => new { x.from_id, x.kind, x.to_id });
                });

            migrationBuilder.CreateTable(
                name: "embeddings",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    is_creator = table.Column<bool>(type: "boolean", nullable: false),
                    version = table.Column<long>(type: "bigint", nullable: false),
                    updated_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    space = table.Column<int>(type: "integer", nullable: false),
                    threshold = table.Column<float>(type: "real", nullable: false),
                    is_stale = table.Column<bool>(type: "boolean", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false),
                    vector = table.Column<float[]>(type: "real[]", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_embeddings", x => new { x.id, x.is_creator });
                });

            migrationBuilder.CreateTable(
                name: "filter_changes",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    dids = table.Column<string[]>(type: "text[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_filter_changes", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "follow_lists",
                columns: table => new
                {
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false),
                    followed = table.Column<long[]>(type: "bigint[]", nullable: false),
                    is_embedded = table.Column<bool>(type: "boolean", nullable: false),
                    read_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    checked_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_follow_lists", x => x.account_id);
                });

            migrationBuilder.CreateTable(
                name: "follower_counts",
                columns: table => new
                {
                    to_id = table.Column<long>(type: "bigint", nullable: false),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    count = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_follower_counts", x => new { x.to_id, x.kind });
                });

            migrationBuilder.CreateTable(
                name: "graph_records",
                columns: table => new
                {
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    record_key = table.Column<string>(type: "text", nullable: false),
                    revision = table.Column<string>(type: "text", nullable: false),
                    subject = table.Column<string>(type: "text", nullable: true),
                    is_deleted = table.Column<bool>(type: "boolean", nullable: false),
                    may_have_twin = table.Column<bool>(type: "boolean", nullable: false),
                    received_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_graph_records", x => new { x.account_id, x.kind, x.record_key });
                });

            migrationBuilder.CreateTable(
                name: "implicit_edges",
                columns: table => new
                {
                    from_id = table.Column<long>(type: "bigint", nullable: false),
                    to_id = table.Column<long>(type: "bigint", nullable: false),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    weight = table.Column<double>(type: "double precision", nullable: false),
                    updated_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    strength = table.Column<double>(type: "double precision", nullable: false, computedColumnSql: "CASE WHEN weight > 0 THEN ln(weight) / ln(2::float8) + date_part('epoch', updated_at - timestamptz 'epoch') / 86400\n    / CASE kind WHEN 10 THEN 7\n        ELSE 30 END\nELSE '-Infinity' END", stored: true),
                    creator_id = table.Column<long>(type: "bigint", nullable: true),
                    is_liked = table.Column<bool>(type: "boolean", nullable: false),
                    from_name = table.Column<string>(type: "text", nullable: false),
                    to_name = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_implicit_edges", x => new { x.from_id, x.kind, x.to_id });
                });

            migrationBuilder.CreateTable(
                name: "item_adds",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    version = table.Column<long>(type: "bigint", nullable: false),
                    actor_id = table.Column<long>(type: "bigint", nullable: false),
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    is_removed = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_item_adds", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "items",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    name = table.Column<string>(type: "text", nullable: false),
                    creator_id = table.Column<long>(type: "bigint", nullable: true),
                    creator = table.Column<string>(type: "text", nullable: true),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    is_permanent = table.Column<bool>(type: "boolean", nullable: false),
                    revision = table.Column<string>(type: "text", nullable: true),
                    is_deleted = table.Column<bool>(type: "boolean", nullable: false),
                    is_reply = table.Column<bool>(type: "boolean", nullable: false),
                    restrictions = table.Column<int>(type: "integer", nullable: false),
                    quoted_creator_id = table.Column<long>(type: "bigint", nullable: true),
                    link = table.Column<string>(type: "text", nullable: true),
                    text = table.Column<string>(type: "text", nullable: true),
                    sites = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_items", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "members",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    did = table.Column<string>(type: "text", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    is_crawling = table.Column<bool>(type: "boolean", nullable: false),
                    is_stale = table.Column<bool>(type: "boolean", nullable: false),
                    derive_after = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    second_degree = table.Column<int>(type: "integer", nullable: false),
                    cut_by_cap = table.Column<int>(type: "integer", nullable: false),
                    blocks_due_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    blocks_tried = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_members", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "network_changes",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    account_ids = table.Column<long[]>(type: "bigint[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_network_changes", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "network_entries",
                columns: table => new
                {
                    member_id = table.Column<long>(type: "bigint", nullable: false),
                    account_id = table.Column<long>(type: "bigint", nullable: false),
                    source_count = table.Column<int>(type: "integer", nullable: false),
                    is_announced = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_network_entries", x => new { x.member_id, x.account_id });
                });

            migrationBuilder.CreateTable(
                name: "outbox",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false)
                        .Annotation("Npgsql:ValueGenerationStrategy", NpgsqlValueGenerationStrategy.IdentityByDefaultColumn),
                    kind = table.Column<string>(type: "text", nullable: false),
                    events = table.Column<string>(type: "text", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_outbox", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "signal_receipts",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    received_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_signal_receipts", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "similar_pairs",
                columns: table => new
                {
                    low_id = table.Column<long>(type: "bigint", nullable: false),
                    high_id = table.Column<long>(type: "bigint", nullable: false),
                    likeness = table.Column<int>(type: "integer", nullable: false),
                    score = table.Column<float>(type: "real", nullable: false),
                    kept_by_low = table.Column<bool>(type: "boolean", nullable: false),
                    kept_by_high = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_similar_pairs", x => new { x.likeness, x.low_id, x.high_id });
                });

            migrationBuilder.CreateTable(
                name: "similarity_jobs",
                columns: table => new
                {
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    engagers = table.Column<int>(type: "integer", nullable: false),
                    is_due = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_similarity_jobs", x => x.item_id);
                });

            migrationBuilder.CreateIndex(
                name: "ix_accounts_declaration_due_at",
                table: "accounts",
                column: "declaration_due_at",
                filter: "declaration_due_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_accounts_handle",
                table: "accounts",
                column: "handle")
                .Annotation("Npgsql:IndexMethod", "hash");

            migrationBuilder.CreateIndex(
                name: "ix_accounts_profile_due_at",
                table: "accounts",
                column: "profile_due_at",
                filter: "profile_due_at IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_crawl_jobs_priority_due_at",
                table: "crawl_jobs",
                columns: new[] { "priority", "due_at" });

            migrationBuilder.CreateIndex(
                name: "ix_edges_to_id_kind_from_id",
                table: "edges",
                columns: new[] { "to_id", "kind", "from_id" });

            migrationBuilder.CreateIndex(
                name: "ix_embeddings_is_stale",
                table: "embeddings",
                column: "is_stale",
                filter: "is_stale");

            migrationBuilder.CreateIndex(
                name: "ix_embeddings_version",
                table: "embeddings",
                column: "version");

            migrationBuilder.CreateIndex(
                name: "ix_implicit_edges_to_id_kind",
                table: "implicit_edges",
                columns: new[] { "to_id", "kind" });

            migrationBuilder.CreateIndex(
                name: "ix_item_adds_actor_id_created_at",
                table: "item_adds",
                columns: new[] { "actor_id", "created_at" });

            migrationBuilder.CreateIndex(
                name: "ix_items_creator_id_created_at",
                table: "items",
                columns: new[] { "creator_id", "created_at" });

            migrationBuilder.CreateIndex(
                name: "ix_network_entries_account_id",
                table: "network_entries",
                column: "account_id");

            migrationBuilder.CreateIndex(
                name: "ix_similar_pairs_likeness_high_id",
                table: "similar_pairs",
                columns: new[] { "likeness", "high_id" });

            migrationBuilder.CreateIndex(
                name: "ix_similarity_jobs_is_due",
                table: "similarity_jobs",
                column: "is_due");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "accounts");

            migrationBuilder.DropTable(
                name: "chores");

            migrationBuilder.DropTable(
                name: "crawl_jobs");

            migrationBuilder.DropTable(
                name: "crawl_pages");

            migrationBuilder.DropTable(
                name: "edges");

            migrationBuilder.DropTable(
                name: "embeddings");

            migrationBuilder.DropTable(
                name: "filter_changes");

            migrationBuilder.DropTable(
                name: "follow_lists");

            migrationBuilder.DropTable(
                name: "follower_counts");

            migrationBuilder.DropTable(
                name: "graph_records");

            migrationBuilder.DropTable(
                name: "implicit_edges");

            migrationBuilder.DropTable(
                name: "item_adds");

            migrationBuilder.DropTable(
                name: "items");

            migrationBuilder.DropTable(
                name: "members");

            migrationBuilder.DropTable(
                name: "network_changes");

            migrationBuilder.DropTable(
                name: "network_entries");

            migrationBuilder.DropTable(
                name: "outbox");

            migrationBuilder.DropTable(
                name: "signal_receipts");

            migrationBuilder.DropTable(
                name: "similar_pairs");

            migrationBuilder.DropTable(
                name: "similarity_jobs");

            migrationBuilder.DropSequence(
                name: "versions");
        }
    }
}
