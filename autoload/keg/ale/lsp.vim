" Description: The linter keg_lsp, which adds code actions and hover.
"   ALE knows it as a language server only while ALE asks for one of those.

let s:is_serving = 0

function! s:Linters(buffer) abort
    return filter(keg#ale#Linters(a:buffer), 'v:val.name is# ''keg_lsp''')
endfunction

" ALE asks servers even where it is off, or ignores them. That would run the project's config.
function! keg#ale#lsp#IsOn(buffer) abort
    return keg#Var(a:buffer, 'enabled') && keg#ui#status#Part(a:buffer, 'lint') isnot# 'off'
    \   && keg#lint#Applies(a:buffer) && !empty(s:Linters(a:buffer))
endfunction

" Calls a function of ALE's, with keg_lsp among the current buffer's servers if it is on.
function! keg#ale#lsp#Serve(Function) abort
    let l:linters = keg#ale#lsp#IsOn(bufnr('')) ? s:Linters(bufnr('')) : []
    let s:is_serving = !empty(l:linters)
    call keg#ale#SetProtocol(l:linters, 'stdio')

    try
        call a:Function()
    finally
        let s:is_serving = 0
        call keg#ale#SetProtocol(l:linters, '')
    endtry
endfunction

function! keg#ale#lsp#Define(filetype) abort
    " One server does for every project, since the daemon finds each file's own.
    call ale#linter#Define(a:filetype, {
    \   'name': 'keg_lsp',
    \   'aliases': ['keg'],
    \   'lsp': 'stdio',
    \   'executable': {buffer -> s:is_serving ? keg#daemon#job#Node(buffer) : ''},
    \   'command': {buffer -> keg#daemon#job#Command(buffer, ['bin/keg-lsp', '--stdio'])},
    \   'project_root': '/',
    \   'initialization_options': {buffer -> extend(keg#buffer#Options(buffer), {'ale': v:true})},
    \})
    call keg#ale#SetProtocol(keg#ale#Definitions(a:filetype, 'keg_lsp'), '')
    call keg#ale#ShareCommands()
endfunction
