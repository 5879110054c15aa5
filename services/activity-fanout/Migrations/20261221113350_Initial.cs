using System;
using Microsoft.EntityFrameworkCore.Migrations;
using Npgsql.EntityFrameworkCore.PostgreSQL.Metadata;

#nullable disable

namespace Weir.ActivityFanout.Migrations
{
    /// <inheritdoc />
    public partial class Initial : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.CreateTable(
                name: "activities",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    actor_id = table.Column<long>(type: "bigint", nullable: false),
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    subject_id = table.Column<long>(type: "bigint", nullable: true),
                    subject_actor_id = table.Column<long>(type: "bigint", nullable: true),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    restrictions = table.Column<int>(type: "integer", nullable: false),
                    is_shown = table.Column<bool>(type: "boolean", nullable: false),
                    is_deleted = table.Column<bool>(type: "boolean", nullable: false),
                    actor = table.Column<string>(type: "text", nullable: false),
                    item = table.Column<string>(type: "text", nullable: false),
                    revision = table.Column<string>(type: "text", nullable: false),
                    subject = table.Column<string>(type: "text", nullable: true),
                    reply_to = table.Column<string>(type: "text", nullable: true),
                    collections = table.Column<string[]>(type: "text[]", nullable: false),
                    target_ids = table.Column<long[]>(type: "bigint[]", nullable: false),
                    source = table.Column<string>(type: "text", nullable: false),
                    text = table.Column<string>(type: "text", nullable: false),
                    url_type = table.Column<int>(type: "integer", nullable: false),
                    link_id = table.Column<long>(type: "bigint", nullable: true),
                    url = table.Column<string>(type: "text", nullable: true),
                    site = table.Column<string>(type: "text", nullable: true),
                    title = table.Column<string>(type: "text", nullable: true),
                    description = table.Column<string>(type: "text", nullable: true),
                    image_url = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_activities", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "additions",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    actor_id = table.Column<long>(type: "bigint", nullable: false),
                    item_id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    stored_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    kind = table.Column<int>(type: "integer", nullable: false),
                    is_removed = table.Column<bool>(type: "boolean", nullable: false),
                    is_looked_up = table.Column<bool>(type: "boolean", nullable: false),
                    actor = table.Column<string>(type: "text", nullable: false),
                    item = table.Column<string>(type: "text", nullable: false),
                    revision = table.Column<string>(type: "text", nullable: false),
                    collections = table.Column<string[]>(type: "text[]", nullable: false),
                    source = table.Column<string>(type: "text", nullable: false),
                    text = table.Column<string>(type: "text", nullable: false),
                    url_type = table.Column<int>(type: "integer", nullable: false),
                    link_id = table.Column<long>(type: "bigint", nullable: true),
                    url = table.Column<string>(type: "text", nullable: true),
                    site = table.Column<string>(type: "text", nullable: true),
                    title = table.Column<string>(type: "text", nullable: true),
                    description = table.Column<string>(type: "text", nullable: true),
                    image_url = table.Column<string>(type: "text", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_additions", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "arrivals",
                columns: table => new
                {
                    position = table.Column<long>(type: "bigint", nullable: false),
                    activity_id = table.Column<long>(type: "bigint", nullable: false),
                    arrived_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    target_ids = table.Column<long[]>(type: "bigint[]", nullable: false),
                    earlier_target_ids = table.Column<long[]>(type: "bigint[]", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_arrivals", x => x.position);
                });

            migrationBuilder.CreateTable(
                name: "entries",
                columns: table => new
                {
                    viewer_id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    activity_id = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_entries", x => new { x.viewer_id, x.created_at, x.activity_id });
                });

            migrationBuilder.CreateTable(
                name: "evictions",
                columns: table => new
                {
                    addition_id = table.Column<long>(type: "bigint", nullable: false),
                    collection_id = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_evictions", x => new { x.addition_id, x.collection_id });
                });

            migrationBuilder.CreateTable(
                name: "fanout_jobs",
                columns: table => new
                {
                    target_id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    activity_id = table.Column<long>(type: "bigint", nullable: false),
                    next_viewer_id = table.Column<long>(type: "bigint", nullable: false),
                    remaining = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_fanout_jobs", x => new { x.target_id, x.created_at, x.activity_id });
                });

            migrationBuilder.CreateTable(
                name: "feeds",
                columns: table => new
                {
                    viewer_id = table.Column<long>(type: "bigint", nullable: false),
                    horizon = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_feeds", x => x.viewer_id);
                });

            migrationBuilder.CreateTable(
                name: "follows",
                columns: table => new
                {
                    viewer_id = table.Column<long>(type: "bigint", nullable: false),
                    target_id = table.Column<long>(type: "bigint", nullable: false),
                    version = table.Column<long>(type: "bigint", nullable: false),
                    changed_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    is_active = table.Column<bool>(type: "boolean", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_follows", x => new { x.viewer_id, x.target_id });
                });

            migrationBuilder.CreateTable(
                name: "last_position",
                columns: table => new
                {
                    id = table.Column<int>(type: "integer", nullable: false),
                    position = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_last_position", x => x.id);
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
                name: "targets",
                columns: table => new
                {
                    id = table.Column<long>(type: "bigint", nullable: false),
                    followers = table.Column<int>(type: "integer", nullable: false),
                    is_merged = table.Column<bool>(type: "boolean", nullable: false),
                    is_hidden = table.Column<bool>(type: "boolean", nullable: false),
                    status_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    erased_until = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: true),
                    restrictions = table.Column<int>(type: "integer", nullable: false),
                    restrictions_version = table.Column<long>(type: "bigint", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_targets", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "timelines",
                columns: table => new
                {
                    target_id = table.Column<long>(type: "bigint", nullable: false),
                    created_at = table.Column<DateTimeOffset>(type: "timestamp with time zone", nullable: false),
                    activity_id = table.Column<long>(type: "bigint", nullable: false),
                    route = table.Column<int>(type: "integer", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_timelines", x => new { x.target_id, x.created_at, x.activity_id });
                });

            migrationBuilder.InsertData(
                table: "last_position",
                columns: new[] { "id", "position" },
                values: new object[] { 1, 0L });

            migrationBuilder.CreateIndex(
                name: "ix_activities_actor_id_item_id",
                table: "activities",
                columns: new[] { "actor_id", "item_id" });

            migrationBuilder.CreateIndex(
                name: "ix_activities_created_at",
                table: "activities",
                column: "created_at",
                filter: "NOT is_shown");

            migrationBuilder.CreateIndex(
                name: "ix_activities_created_at_id",
                table: "activities",
                columns: new[] { "created_at", "id" },
                filter: "is_shown");

            migrationBuilder.CreateIndex(
                name: "ix_activities_subject_id_created_at",
                table: "activities",
                columns: new[] { "subject_id", "created_at" },
                filter: "subject_id IS NOT NULL");

            migrationBuilder.CreateIndex(
                name: "ix_additions_actor_id_item_id",
                table: "additions",
                columns: new[] { "actor_id", "item_id" });

            migrationBuilder.CreateIndex(
                name: "ix_additions_item_id",
                table: "additions",
                column: "item_id",
                filter: "kind = 2");

            migrationBuilder.CreateIndex(
                name: "ix_additions_stored_at",
                table: "additions",
                column: "stored_at",
                filter: "is_removed");

            migrationBuilder.CreateIndex(
                name: "ix_fanout_jobs_remaining",
                table: "fanout_jobs",
                column: "remaining");

            migrationBuilder.CreateIndex(
                name: "ix_follows_changed_at",
                table: "follows",
                column: "changed_at",
                filter: "NOT is_active");

            migrationBuilder.CreateIndex(
                name: "ix_follows_target_id_viewer_id",
                table: "follows",
                columns: new[] { "target_id", "viewer_id" },
                filter: "is_active");

            migrationBuilder.CreateIndex(
                name: "ix_targets_merged",
                table: "targets",
                column: "id",
                filter: "is_merged");

            migrationBuilder.CreateIndex(
                name: "ix_timelines_target_id_created_at_activity_id",
                table: "timelines",
                columns: new[] { "target_id", "created_at", "activity_id" },
                filter: "route <> 0");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "activities");

            migrationBuilder.DropTable(
                name: "additions");

            migrationBuilder.DropTable(
                name: "arrivals");

            migrationBuilder.DropTable(
                name: "entries");

            migrationBuilder.DropTable(
                name: "evictions");

            migrationBuilder.DropTable(
                name: "fanout_jobs");

            migrationBuilder.DropTable(
                name: "feeds");

            migrationBuilder.DropTable(
                name: "follows");

            migrationBuilder.DropTable(
                name: "last_position");

            migrationBuilder.DropTable(
                name: "outbox");

            migrationBuilder.DropTable(
                name: "targets");

            migrationBuilder.DropTable(
                name: "timelines");
        }
    }
}
