"""The writer of instance files, which keeps the comments and layout of the file that was opened.

From a Draft to the text to save:
    render          runs the steps below, and checks that the result reads back as the instance
    draft_content   the Draft to `content`: what the file must hold, without any layout;
                    `field_content` does so for the value of one field
    nodes           the opened text to nodes, which know their positions in it
    splice          compares content with nodes, and changes only the text that differs;
                    `layout`, `moved_jobs` and `plan_comments` keep each comment with its row
    formatter       content to new text, for a changed value or for a whole new file
"""
